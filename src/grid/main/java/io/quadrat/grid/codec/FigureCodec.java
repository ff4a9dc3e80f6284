package io.quadrat.grid.codec;

import static java.util.Objects.requireNonNull;

import io.quadrat.geometry.Pose;
import io.quadrat.geometry.Quaternion;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.parts.Chain;
import io.quadrat.geometry.parts.ConvexPart;
import io.quadrat.geometry.parts.Figure;
import io.quadrat.geometry.parts.Mesh;
import io.quadrat.geometry.parts.Part;
import io.quadrat.geometry.query.Figures;
import java.util.Arrays;
import java.util.List;

/** The vertices of shapes of many parts, and their poses. Part of the storage format. */
public final class FigureCodec {
  private static final int CONVEX = 0;
  private static final int MESH = 1;

  /** In place of the number of an attachment: the figure follows. */
  private static final int INLINE = -1;

  /** From here down, and only between nodes: the same as one that came earlier. */
  private static final int REPEAT = -2;

  /** Each form of chain has its own tag, from this one on. */
  private static final int CHAIN = 2;

  private static final List<Chain.Form> FORMS =
      List.of(
          Chain.Form.POLYGON,
          Chain.Form.AREA,
          Chain.Form.MORE_AREA,
          Chain.Form.PATH,
          Chain.Form.RECT,
          Chain.Form.POINT,
          Chain.Form.CIRCLE);

  private FigureCodec() {}

  /** All that a move changes. */
  record Placement(Vec centre, double angle, Quaternion orientation) {
    static Placement of(Pose pose) {
      return new Placement(pose.centre(), pose.angle(), pose.orientation());
    }

    static Placement read(Input in) {
      return new Placement(vec(in), in.getDouble(), quaternion(in));
    }

    void write(Output out) {
      FigureCodec.write(FigureCodec.write(out, centre).putDouble(angle), orientation);
    }

    Shape put(Figure figure) {
      Pose pose = Pose.of(figure.pivot()).movedTo(centre);
      return Figures.shapeOf(
          figure, angle != 0 ? pose.turnedTo(angle, figure.squeeze()) : pose.turnedTo(orientation));
    }
  }

  public static void write(Output out, Figure figure) {
    write(out.putInt(figure.kind().bit()).putBoolean(figure.isOnGlobe()), figure.pivot())
        .putInt(figure.parts().size());
    for (Part part : figure.parts()) {
      if (part instanceof Chain chain) {
        out.putByte(CHAIN + FORMS.indexOf(chain.form()))
            .putDoubles(chain.xy())
            .putInts(chain.ends())
            .putDouble(chain.radius());
      } else if (part instanceof Mesh mesh) {
        out.putByte(MESH).putDoubles(mesh.xyz()).putInts(mesh.triangles());
      } else {
        RegionCodec.write(out.putByte(CONVEX), ((ConvexPart) part).shape());
      }
    }
  }

  public static Figure read(Input in) {
    int bit = in.getInt();
    ShapeKind kind =
        Arrays.stream(ShapeKind.values())
            .filter(each -> each.bit() == bit)
            .findAny()
            .orElseThrow(() -> new IllegalArgumentException("unknown kind of figure " + bit));
    boolean onGlobe = in.getBoolean();
    Vec pivot = vec(in);
    return new Figure(kind, onGlobe, in.getList(() -> part(in, onGlobe)), pivot);
  }

  static void writeOrAttach(Output out, Figure figure) {
    Attachments attachments = out.attachments();
    int place = attachments != null && figure.isLarge() ? attachments.add(figure) : -1;
    if (place >= 0) {
      out.putInt(place);
      return;
    }
    // Many hits of one message may be on the same figure.
    Integer earlier =
        attachments == null ? null : out.inlined.putIfAbsent(figure, out.inlined.size());
    out.putInt(earlier == null ? INLINE : REPEAT - earlier);
    if (earlier == null) {
      write(out, figure);
    }
  }

  static Figure readOrFind(Input in) {
    int place = in.getInt();
    if (place == INLINE) {
      in.inlined.add(read(in));
      return in.inlined.get(in.inlined.size() - 1);
    }
    return place < 0
        ? in.inlined.get(REPEAT - place)
        : requireNonNull(in.attachments(), "a figure is missing").figures().get(place);
  }

  static Output write(Output out, Vec vec) {
    return out.putDouble(vec.x()).putDouble(vec.y()).putDouble(vec.z());
  }

  static Output write(Output out, Quaternion turn) {
    return out.putDouble(turn.x()).putDouble(turn.y()).putDouble(turn.z()).putDouble(turn.w());
  }

  static Vec vec(Input in) {
    return new Vec(in.getDouble(), in.getDouble(), in.getDouble());
  }

  static Quaternion quaternion(Input in) {
    return new Quaternion(in.getDouble(), in.getDouble(), in.getDouble(), in.getDouble());
  }

  private static Part part(Input in, boolean onGlobe) {
    int tag = in.getByte();
    return switch (tag) {
      case CONVEX -> new ConvexPart((Shape) RegionCodec.read(in));
      case MESH -> new Mesh(in.getDoubles(), in.getInts());
      default ->
          new Chain(FORMS.get(tag - CHAIN), in.getDoubles(), in.getInts(), in.getDouble(), onGlobe);
    };
  }
}
