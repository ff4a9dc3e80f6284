OUT ?= target
PROTO := ../../proto
FILES := shape collider query live collider_service world_service
STUBS := $(patsubst %,$(OUT)/quadrat/v1/%.pb.o,$(FILES) collider_service.grpc world_service.grpc)
CXXFLAGS += -std=c++17 -I$(OUT) $(shell pkg-config --cflags grpc++ protobuf)

$(OUT)/match: match.cc $(STUBS)
	$(CXX) $(CXXFLAGS) $^ -o $@ $(shell pkg-config --libs grpc++ protobuf)

$(STUBS): $(OUT)/generated
	$(CXX) $(CXXFLAGS) -c $(@:.o=.cc) -o $@

$(OUT)/generated: $(FILES:%=$(PROTO)/quadrat/v1/%.proto)
	mkdir -p $(OUT)
	protoc -I$(PROTO) --cpp_out=$(OUT) --grpc_out=$(OUT) --plugin=protoc-gen-grpc=$$(command -v grpc_cpp_plugin) $^
	touch $@
