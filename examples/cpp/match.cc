// Two matches on one level, stepped on one stream. In each, a runner leaves cover and is shot.
#include <grpcpp/grpcpp.h>

#include <array>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <string>

#include "quadrat/v1/collider_service.grpc.pb.h"
#include "quadrat/v1/world_service.grpc.pb.h"

using namespace quadrat::v1;

enum Id { kShooter = 1, kRunner = 2, kWall = 100 };
constexpr char kLevel[] = "cpp-level";

// The game keeps the places, so that a step is safe to send again.
struct Match {
  double speed;
  std::array<double, 4> places = {10, 50, 90, 50};  // The shooter's x and y, then the runner's.
};

void Fail(const std::string& why) {
  std::fprintf(stderr, "%s\n", why.c_str());
  std::exit(1);
}

template <class Stub, class Request, class Response>
void Call(Stub& stub, grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
          const Request& request) {
  grpc::ClientContext context;
  Response response;
  grpc::Status status = (stub.*method)(&context, request, &response);
  if (!status.ok()) Fail(status.error_message());
}

void CreateLevel(WorldService::Stub& worlds, ColliderService::Stub& colliders) {
  CreateWorldRequest create;
  create.mutable_world()->set_name(kLevel);
  create.mutable_world()->mutable_bounds()->set_max_x(100);
  create.mutable_world()->mutable_bounds()->set_max_y(100);
  Call(worlds, &WorldService::Stub::CreateWorld, create);

  WriteRequest write;
  write.set_world(kLevel);
  Collider* wall = write.mutable_changes()->add_put();
  wall->set_id(kWall);
  Rect* rect = wall->mutable_shape()->mutable_rect();
  rect->set_min_x(48);
  rect->set_min_y(40);
  rect->set_max_x(52);
  rect->set_max_y(60);
  Call(colliders, &ColliderService::Stub::Write, write);
}

// Nothing of a match is saved, and the node deletes it if this program crashes.
void StartMatch(WorldService::Stub& worlds, const std::string& name) {
  CreateWorldRequest create;
  create.set_copy_of(kLevel);
  create.mutable_world()->set_name(name);
  create.mutable_world()->set_durability(DURABILITY_MEMORY);
  create.mutable_world()->set_idle_seconds(60);
  Call(worlds, &WorldService::Stub::CreateWorld, create);
}

void Delete(WorldService::Stub& worlds, const std::string& name) {
  DeleteWorldRequest request;
  request.set_name(name);
  Call(worlds, &WorldService::Stub::DeleteWorld, request);
}

void AddPlayers(StepRequest& step) {
  for (Id id : {kShooter, kRunner}) {
    Collider* player = step.mutable_changes()->add_put();
    player->set_id(id);
    player->mutable_shape()->mutable_circle()->set_radius(2);
  }
}

void Walk(StepRequest& step, const Match& match) {
  Walks* walks = step.add_walks();
  for (Id id : {kShooter, kRunner}) walks->add_ids(id);
  for (double place : match.places) walks->add_from(place);
  for (double motion : {0.0, 0.0, 0.0, match.speed}) walks->add_motions(motion);
}

// Queries see where the step's walks ended, so the shooter aims ahead.
void Shoot(StepRequest& step, const Match& match) {
  auto [x, y, runner_x, runner_y] = match.places;
  Query* shot = step.add_queries();
  shot->set_limit(1);
  shot->mutable_filter()->add_exclude_ids(kShooter);
  Cast* ray = shot->mutable_cast();
  ray->mutable_shape()->mutable_point()->set_x(x);
  ray->mutable_shape()->mutable_point()->set_y(y);
  ray->mutable_motion()->set_x(runner_x - x);
  ray->mutable_motion()->set_y(runner_y + match.speed - y);
}

int main(int argc, char** argv) {
  auto channel = grpc::CreateChannel(argc > 1 ? argv[1] : "127.0.0.1:7420", grpc::InsecureChannelCredentials());
  WorldService::Stub worlds(channel);
  ColliderService::Stub colliders(channel);

  CreateLevel(worlds, colliders);
  std::map<std::string, Match> matches = {{"cpp-fast", {6}}, {"cpp-slow", {4}}};
  for (const auto& [name, match] : matches) StartMatch(worlds, name);
  Delete(worlds, kLevel);  // Copies outlive their level.

  grpc::ClientContext context;
  auto stream = colliders.StepMany(&context);
  for (int tick = 1; !matches.empty(); tick++) {
    StepManyRequest request;
    for (const auto& [name, match] : matches) {
      StepRequest& step = *request.add_steps();
      step.set_world(name);
      if (tick == 1) AddPlayers(step);
      Walk(step, match);
      Shoot(step, match);
    }
    stream->Write(request);

    // Replies come as they are ready, in one message or several.
    for (int waiting = request.steps_size(); waiting > 0;) {
      StepManyResponse response;
      if (!stream->Read(&response)) Fail(stream->Finish().error_message());
      waiting -= response.steps_size();
      for (const Stepped& reply : response.steps()) {
        if (reply.has_error()) Fail(reply.error().message());
        auto& places = matches.at(reply.world()).places;
        for (int i = 0; i < 4; i++) places[i] = reply.step().walked(0).to(i);
        const QueryResult& shot = reply.step().results(0);
        if (shot.ids().empty()) Fail("the shot went astray");
        if (shot.ids(0) == kRunner) {
          std::printf("%s, tick %d: the runner is hit at %g, %g\n", reply.world().c_str(), tick, places[2], places[3]);
          matches.erase(reply.world());
          Delete(worlds, reply.world());
        }
      }
    }
  }
  stream->WritesDone();
  grpc::Status status = stream->Finish();
  if (!status.ok()) Fail(status.error_message());
}
