/** The messages of the API. */
@SuppressWarnings({"requires-automatic", "requires-transitive-automatic"})
module io.quadrat.api {
  requires transitive com.google.protobuf;
  requires com.google.common;
  requires static com.google.protobuf.util;
  requires static transitive org.jspecify;

  exports io.quadrat.api;
  exports io.quadrat.v1;
  exports io.quadrat.v1.health;
  exports io.quadrat.v1.reflection;
}
