package io.quadrat.server.http.http2;

import akka.http.impl.engine.http2.hpack.Http2HeaderParsing;
import akka.http.scaladsl.model.ContentType;
import akka.http.scaladsl.model.ContentTypes;
import akka.http.scaladsl.model.HttpEntity;
import akka.http.scaladsl.model.HttpHeader;
import akka.http.scaladsl.model.HttpMethod;
import akka.http.scaladsl.model.HttpMethods;
import akka.http.scaladsl.model.HttpProtocols;
import akka.http.scaladsl.model.HttpRequest;
import akka.http.scaladsl.model.RequestEntity;
import akka.http.scaladsl.model.Uri;
import akka.http.scaladsl.model.headers.RawHeader;
import akka.http.scaladsl.settings.ParserSettings;
import akka.http.shaded.com.twitter.hpack.HeaderListener;
import akka.util.ByteString;
import io.grpc.Status;
import io.quadrat.server.http.connection.Handler.Fault;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import scala.Option;
import scala.Tuple2;
import scala.collection.immutable.VectorBuilder;

/**
 * Builds an HTTP/2 request from its header fields. Where Akka HTTP would throw and so end the
 * connection, this notes a fault of the one request. Headers stay raw, and cookies, which no route
 * reads, are left out.
 */
final class RequestHead implements HeaderListener {
  private static final Pattern NAME = Pattern.compile("[a-z0-9!#$%&'*+.^_`|~-]+");
  private static final Pattern LENGTH = Pattern.compile("\\d{1,18}");

  private final ParserSettings settings;
  private final VectorBuilder<HttpHeader> headers = new VectorBuilder<>();
  private int fields;
  private @Nullable HttpMethod method;
  private @Nullable String scheme;
  private Uri.@Nullable Authority authority;
  private @Nullable Tuple2<Uri.Path, Option<String>> target;
  private @Nullable ContentType contentType;
  private @Nullable Fault fault;

  RequestHead(ParserSettings settings) {
    this.settings = settings;
  }

  /** HPACK keeps the result with the field, and passes it back when the client repeats that. */
  @Override
  public @Nullable Object addHeader(
      String name, String value, @Nullable Object known, boolean sensitive) {
    if (name.equals("cookie")) {
      return known;
    }
    if (++fields > settings.maxHeaderCount()) {
      tooLarge("the request has more than " + settings.maxHeaderCount() + " headers");
      return known;
    }
    if (name.length() > settings.maxHeaderNameLength()
        || value.length() > settings.maxHeaderValueLength()) {
      tooLarge("the header " + brief(name) + " is too long");
      return known;
    }
    try {
      Object parsed = known == null ? parse(name, value) : known;
      keep(name, parsed);
      return parsed;
    } catch (RuntimeException e) {
      if (name.equals(":method")) {
        note(new Fault(501, Status.UNIMPLEMENTED, "there is no HTTP method " + brief(value)));
      } else {
        invalid("the header " + brief(name) + " is not valid");
      }
      return known;
    }
  }

  /** The request, whose entity has a type and no bytes. Ask for {@link #fault} afterwards. */
  HttpRequest toRequest() {
    // The stream's end marks the body's, so a length that is wrong can do no harm.
    RequestEntity body =
        new HttpEntity.Strict(
            contentType == null ? ContentTypes.NoContentType() : contentType,
            ByteString.emptyByteString());
    if (method == null || scheme == null || target == null) {
      invalid("a request needs :method, :scheme and :path");
    } else if (fault == null) {
      try {
        Uri.Authority host = authority == null ? Uri.Authority$.MODULE$.Empty() : authority;
        return request(
            method, Uri.apply(scheme, host, target._1(), target._2(), Option.empty()), body);
      } catch (RuntimeException e) {
        invalid("the request is not valid: " + brief(String.valueOf(e.getMessage())));
      }
    }
    return request(HttpMethods.POST(), Uri.apply("/"), body);
  }

  @Nullable Fault fault() {
    return fault;
  }

  private HttpRequest request(HttpMethod verb, Uri uri, RequestEntity body) {
    return HttpRequest.apply(verb, uri, headers.result(), body, HttpProtocols.HTTP$div2$u002E0());
  }

  /** Gives the types that Akka HTTP would, as all decoders share HPACK's static table. */
  private Object parse(String name, String value) {
    return switch (name) {
      case ":method", ":scheme", ":authority", ":path", "content-type" ->
          Http2HeaderParsing.parse(name, value, settings)._2();
      case "content-length" -> value;
      default -> {
        if (!NAME.matcher(name).matches() || value.indexOf('\r') >= 0 || value.indexOf('\n') >= 0) {
          throw new IllegalArgumentException(name);
        }
        yield new RawHeader(name, value);
      }
    };
  }

  @SuppressWarnings("unchecked") // Akka HTTP parses a path into this pair.
  private void keep(String name, Object parsed) {
    switch (name) {
      case ":method" -> method = once(name, method, (HttpMethod) parsed);
      case ":scheme" -> scheme = once(name, scheme, (String) parsed);
      case ":authority" -> authority = once(name, authority, (Uri.Authority) parsed);
      case ":path" -> target = once(name, target, (Tuple2<Uri.Path, Option<String>>) parsed);
      case "content-type" -> contentType = once(name, contentType, (ContentType) parsed);
      case "content-length" -> {
        if (!LENGTH.matcher((String) parsed).matches()) {
          invalid("the header content-length is not valid");
        } else {
          headers.addOne(new RawHeader(name, (String) parsed));
        }
      }
      case "connection", "transfer-encoding" -> invalid("HTTP/2 has no header " + name);
      default -> headers.addOne((HttpHeader) parsed);
    }
  }

  private <T> T once(String name, @Nullable T earlier, T value) {
    if (earlier != null) {
      invalid("the header " + name + " comes twice");
    }
    return value;
  }

  private void invalid(String problem) {
    note(new Fault(400, Status.INVALID_ARGUMENT, problem));
  }

  private void tooLarge(String problem) {
    note(new Fault(431, Status.RESOURCE_EXHAUSTED, problem));
  }

  private void note(Fault found) {
    fault = fault == null ? found : fault;
  }

  private static String brief(String text) {
    return text.length() > 100 ? text.substring(0, 100) + "..." : text;
  }
}
