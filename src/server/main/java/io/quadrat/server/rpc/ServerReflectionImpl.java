package io.quadrat.server.rpc;

import akka.NotUsed;
import akka.stream.javadsl.Source;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.GenericDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import io.grpc.Status;
import io.quadrat.v1.reflection.ErrorResponse;
import io.quadrat.v1.reflection.ServerReflection;
import io.quadrat.v1.reflection.ServerReflectionRequest;
import io.quadrat.v1.reflection.ServerReflectionResponse;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * gRPC's reflection service, whose v1 and v1alpha have the same messages. Akka gRPC's own serves
 * only v1alpha, finds no enum, nested message or field, and answers a miss with an empty list.
 * Thread-safe once every service has been added.
 */
public final class ServerReflectionImpl implements ServerReflection {
  private final Set<String> services = new TreeSet<>();
  private final Map<String, FileDescriptor> files = new HashMap<>();
  private final Map<String, FileDescriptor> symbols = new HashMap<>();

  /** Lists a service, and makes all that its file declares or imports known. */
  public void add(ServiceDescriptor service) {
    services.add(service.getFullName());
    withImports(service.getFile(), new LinkedHashSet<>()).forEach(this::index);
  }

  /** The names of those that have been added, as they grow. */
  public Set<String> services() {
    return Collections.unmodifiableSet(services);
  }

  @Override
  @Access(Access.Kind.READ)
  public Source<ServerReflectionResponse, NotUsed> serverReflectionInfo(
      Source<ServerReflectionRequest, NotUsed> requests) {
    return requests.map(request -> answer(request).build());
  }

  private ServerReflectionResponse.Builder answer(ServerReflectionRequest request) {
    ServerReflectionResponse.Builder response =
        ServerReflectionResponse.newBuilder()
            .setValidHost(request.getHost())
            .setOriginalRequest(request);
    return switch (request.getMessageRequestCase()) {
      case LIST_SERVICES -> {
        services.forEach(
            name -> response.getListServicesResponseBuilder().addServiceBuilder().setName(name));
        yield response;
      }
      case FILE_BY_FILENAME -> file(response, files.get(request.getFileByFilename()), "file");
      case FILE_CONTAINING_SYMBOL ->
          file(response, symbols.get(request.getFileContainingSymbol()), "symbol");
      // The schema is proto3, and extends nothing.
      case FILE_CONTAINING_EXTENSION -> missing(response, "extension");
      case ALL_EXTENSION_NUMBERS_OF_TYPE -> {
        String type = request.getAllExtensionNumbersOfType();
        response.getAllExtensionNumbersResponseBuilder().setBaseTypeName(type);
        yield symbols.containsKey(type) ? response : missing(response, "type");
      }
      case MESSAGEREQUEST_NOT_SET ->
          error(response, Status.Code.INVALID_ARGUMENT, "the request asks for nothing");
    };
  }

  private static ServerReflectionResponse.Builder file(
      ServerReflectionResponse.Builder response, @Nullable FileDescriptor file, String sought) {
    if (file == null) {
      return missing(response, sought);
    }
    for (FileDescriptor each : withImports(file, new LinkedHashSet<>())) {
      response
          .getFileDescriptorResponseBuilder()
          .addFileDescriptorProto(each.toProto().toByteString());
    }
    return response;
  }

  private static ServerReflectionResponse.Builder missing(
      ServerReflectionResponse.Builder response, String sought) {
    return error(response, Status.Code.NOT_FOUND, "there is no such " + sought);
  }

  private static ServerReflectionResponse.Builder error(
      ServerReflectionResponse.Builder response, Status.Code code, String problem) {
    return response.setErrorResponse(
        ErrorResponse.newBuilder().setErrorCode(code.value()).setErrorMessage(problem));
  }

  /** The file itself comes first, where clients look for it. */
  private static Set<FileDescriptor> withImports(FileDescriptor file, Set<FileDescriptor> found) {
    if (found.add(file)) {
      file.getDependencies().forEach(imported -> withImports(imported, found));
    }
    return found;
  }

  private void index(FileDescriptor file) {
    files.put(file.getName(), file);
    name(file.getServices());
    file.getServices().forEach(service -> name(service.getMethods()));
    types(file.getPackage(), file.getMessageTypes(), file.getEnumTypes());
  }

  private void types(String scope, List<Descriptor> messages, List<EnumDescriptor> enums) {
    name(messages);
    for (Descriptor message : messages) {
      name(message.getFields());
      name(message.getOneofs());
      types(message.getFullName(), message.getNestedTypes(), message.getEnumTypes());
    }
    name(enums);
    for (EnumDescriptor type : enums) {
      // Protobuf puts a value beside its enum, and some libraries put it inside.
      name(type.getValues());
      type.getValues().forEach(value -> symbols.put(scope + "." + value.getName(), type.getFile()));
    }
  }

  private void name(List<? extends GenericDescriptor> declared) {
    declared.forEach(each -> symbols.put(each.getFullName(), each.getFile()));
  }
}
