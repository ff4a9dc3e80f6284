package io.quadrat.client;

import com.google.protobuf.Message;
import io.grpc.MethodDescriptor;
import io.grpc.MethodDescriptor.MethodType;
import io.grpc.protobuf.ProtoUtils;
import io.quadrat.v1.ClearWorldRequest;
import io.quadrat.v1.ClearWorldResponse;
import io.quadrat.v1.CreateFeedRequest;
import io.quadrat.v1.CreateFeedResponse;
import io.quadrat.v1.CreateWorldRequest;
import io.quadrat.v1.CreateWorldResponse;
import io.quadrat.v1.DbscanRequest;
import io.quadrat.v1.DbscanResponse;
import io.quadrat.v1.DeleteFeedRequest;
import io.quadrat.v1.DeleteFeedResponse;
import io.quadrat.v1.DeleteReaderRequest;
import io.quadrat.v1.DeleteReaderResponse;
import io.quadrat.v1.DeleteWorldRequest;
import io.quadrat.v1.DeleteWorldResponse;
import io.quadrat.v1.DescribeTreeRequest;
import io.quadrat.v1.DescribeTreeResponse;
import io.quadrat.v1.GetContactsRequest;
import io.quadrat.v1.GetContactsResponse;
import io.quadrat.v1.GetHeatMapRequest;
import io.quadrat.v1.GetHeatMapResponse;
import io.quadrat.v1.GetLevelsRequest;
import io.quadrat.v1.GetLevelsResponse;
import io.quadrat.v1.GetMapClusterRequest;
import io.quadrat.v1.GetMapClusterResponse;
import io.quadrat.v1.GetMapClustersRequest;
import io.quadrat.v1.GetMapClustersResponse;
import io.quadrat.v1.GetRequest;
import io.quadrat.v1.GetResponse;
import io.quadrat.v1.GetStatusRequest;
import io.quadrat.v1.GetStatusResponse;
import io.quadrat.v1.GetTileRequest;
import io.quadrat.v1.GetTileResponse;
import io.quadrat.v1.GetWorldRequest;
import io.quadrat.v1.GetWorldResponse;
import io.quadrat.v1.ListFeedsRequest;
import io.quadrat.v1.ListFeedsResponse;
import io.quadrat.v1.ListWorldsRequest;
import io.quadrat.v1.ListWorldsResponse;
import io.quadrat.v1.QueryRequest;
import io.quadrat.v1.QueryResponse;
import io.quadrat.v1.ReadFeedRequest;
import io.quadrat.v1.ReadFeedResponse;
import io.quadrat.v1.RebalanceWorldRequest;
import io.quadrat.v1.RebalanceWorldResponse;
import io.quadrat.v1.ScanRequest;
import io.quadrat.v1.ScanResponse;
import io.quadrat.v1.StepManyRequest;
import io.quadrat.v1.StepManyResponse;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.StoreCursorRequest;
import io.quadrat.v1.StoreCursorResponse;
import io.quadrat.v1.UpdateWorldRequest;
import io.quadrat.v1.UpdateWorldResponse;
import io.quadrat.v1.WatchManyRequest;
import io.quadrat.v1.WatchManyResponse;
import io.quadrat.v1.WatchRequest;
import io.quadrat.v1.WatchResponse;
import io.quadrat.v1.WriteRequest;
import io.quadrat.v1.WriteResponse;
import io.quadrat.v1.health.HealthCheckRequest;
import io.quadrat.v1.health.HealthCheckResponse;

/** Every RPC, for {@link Quadrat#call} and {@link Quadrat#stream} or for a plain gRPC channel. */
public final class Rpcs {
  public static final MethodDescriptor<CreateWorldRequest, CreateWorldResponse> CREATE_WORLD =
      of(CreateWorldRequest.getDefaultInstance(), CreateWorldResponse.getDefaultInstance());
  public static final MethodDescriptor<GetWorldRequest, GetWorldResponse> GET_WORLD =
      of(GetWorldRequest.getDefaultInstance(), GetWorldResponse.getDefaultInstance());
  public static final MethodDescriptor<ListWorldsRequest, ListWorldsResponse> LIST_WORLDS =
      of(ListWorldsRequest.getDefaultInstance(), ListWorldsResponse.getDefaultInstance());
  public static final MethodDescriptor<UpdateWorldRequest, UpdateWorldResponse> UPDATE_WORLD =
      of(UpdateWorldRequest.getDefaultInstance(), UpdateWorldResponse.getDefaultInstance());
  public static final MethodDescriptor<ClearWorldRequest, ClearWorldResponse> CLEAR_WORLD =
      of(ClearWorldRequest.getDefaultInstance(), ClearWorldResponse.getDefaultInstance());
  public static final MethodDescriptor<DeleteWorldRequest, DeleteWorldResponse> DELETE_WORLD =
      of(DeleteWorldRequest.getDefaultInstance(), DeleteWorldResponse.getDefaultInstance());
  public static final MethodDescriptor<RebalanceWorldRequest, RebalanceWorldResponse>
      REBALANCE_WORLD =
          of(
              RebalanceWorldRequest.getDefaultInstance(),
              RebalanceWorldResponse.getDefaultInstance());
  public static final MethodDescriptor<DescribeTreeRequest, DescribeTreeResponse> DESCRIBE_TREE =
      of(DescribeTreeRequest.getDefaultInstance(), DescribeTreeResponse.getDefaultInstance());
  public static final MethodDescriptor<WriteRequest, WriteResponse> WRITE =
      of(WriteRequest.getDefaultInstance(), WriteResponse.getDefaultInstance());
  public static final MethodDescriptor<GetRequest, GetResponse> GET =
      of(GetRequest.getDefaultInstance(), GetResponse.getDefaultInstance());
  public static final MethodDescriptor<QueryRequest, QueryResponse> QUERY =
      of(QueryRequest.getDefaultInstance(), QueryResponse.getDefaultInstance());
  public static final MethodDescriptor<ScanRequest, ScanResponse> SCAN =
      of(ScanRequest.getDefaultInstance(), ScanResponse.getDefaultInstance());
  public static final MethodDescriptor<GetStatusRequest, GetStatusResponse> GET_STATUS =
      of(GetStatusRequest.getDefaultInstance(), GetStatusResponse.getDefaultInstance());
  public static final MethodDescriptor<HealthCheckRequest, HealthCheckResponse> HEALTH_CHECK =
      of(HealthCheckRequest.getDefaultInstance(), HealthCheckResponse.getDefaultInstance());

  public static final MethodDescriptor<StepRequest, StepResponse> STEP =
      of(StepRequest.getDefaultInstance(), StepResponse.getDefaultInstance());
  public static final MethodDescriptor<StepManyRequest, StepManyResponse> STEP_MANY =
      of(StepManyRequest.getDefaultInstance(), StepManyResponse.getDefaultInstance());
  public static final MethodDescriptor<GetContactsRequest, GetContactsResponse> GET_CONTACTS =
      of(GetContactsRequest.getDefaultInstance(), GetContactsResponse.getDefaultInstance());
  public static final MethodDescriptor<WatchRequest, WatchResponse> WATCH =
      of(WatchRequest.getDefaultInstance(), WatchResponse.getDefaultInstance());
  public static final MethodDescriptor<WatchManyRequest, WatchManyResponse> WATCH_MANY =
      of(WatchManyRequest.getDefaultInstance(), WatchManyResponse.getDefaultInstance());

  public static final MethodDescriptor<DbscanRequest, DbscanResponse> DBSCAN =
      of(DbscanRequest.getDefaultInstance(), DbscanResponse.getDefaultInstance());
  public static final MethodDescriptor<GetMapClustersRequest, GetMapClustersResponse>
      GET_MAP_CLUSTERS =
          of(
              GetMapClustersRequest.getDefaultInstance(),
              GetMapClustersResponse.getDefaultInstance());
  public static final MethodDescriptor<GetMapClusterRequest, GetMapClusterResponse>
      GET_MAP_CLUSTER =
          of(GetMapClusterRequest.getDefaultInstance(), GetMapClusterResponse.getDefaultInstance());
  public static final MethodDescriptor<GetTileRequest, GetTileResponse> GET_TILE =
      of(GetTileRequest.getDefaultInstance(), GetTileResponse.getDefaultInstance());
  public static final MethodDescriptor<GetHeatMapRequest, GetHeatMapResponse> GET_HEAT_MAP =
      of(GetHeatMapRequest.getDefaultInstance(), GetHeatMapResponse.getDefaultInstance());
  public static final MethodDescriptor<GetLevelsRequest, GetLevelsResponse> GET_LEVELS =
      of(GetLevelsRequest.getDefaultInstance(), GetLevelsResponse.getDefaultInstance());

  public static final MethodDescriptor<CreateFeedRequest, CreateFeedResponse> CREATE_FEED =
      of(CreateFeedRequest.getDefaultInstance(), CreateFeedResponse.getDefaultInstance());
  public static final MethodDescriptor<ListFeedsRequest, ListFeedsResponse> LIST_FEEDS =
      of(ListFeedsRequest.getDefaultInstance(), ListFeedsResponse.getDefaultInstance());
  public static final MethodDescriptor<DeleteFeedRequest, DeleteFeedResponse> DELETE_FEED =
      of(DeleteFeedRequest.getDefaultInstance(), DeleteFeedResponse.getDefaultInstance());
  public static final MethodDescriptor<ReadFeedRequest, ReadFeedResponse> READ_FEED =
      of(ReadFeedRequest.getDefaultInstance(), ReadFeedResponse.getDefaultInstance());
  public static final MethodDescriptor<StoreCursorRequest, StoreCursorResponse> STORE_CURSOR =
      of(StoreCursorRequest.getDefaultInstance(), StoreCursorResponse.getDefaultInstance());
  public static final MethodDescriptor<DeleteReaderRequest, DeleteReaderResponse> DELETE_READER =
      of(DeleteReaderRequest.getDefaultInstance(), DeleteReaderResponse.getDefaultInstance());

  private Rpcs() {}

  /** Finds the method by its request, in the file that declares both. */
  private static <Q extends Message, R extends Message> MethodDescriptor<Q, R> of(
      Q request, R response) {
    var method =
        request.getDescriptorForType().getFile().getServices().get(0).getMethods().stream()
            .filter(each -> each.getInputType().equals(request.getDescriptorForType()))
            .findFirst()
            .orElseThrow();
    MethodType type = method.isServerStreaming() ? MethodType.SERVER_STREAMING : MethodType.UNARY;
    return MethodDescriptor.newBuilder(
            ProtoUtils.marshaller(request), ProtoUtils.marshaller(response))
        .setType(method.isClientStreaming() ? MethodType.BIDI_STREAMING : type)
        .setFullMethodName(method.getService().getFullName() + "/" + method.getName())
        .build();
  }
}
