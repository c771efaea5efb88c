package dev.nyala.protocol.authority;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/** One permission of one account, written {@code alice@active}. */
public record PermissionLevel(Name actor, Name permission)
    implements Packable, Comparable<PermissionLevel> {

  public static PermissionLevel of(String actor, String permission) {
    return new PermissionLevel(Name.of(actor), Name.of(permission));
  }

  /** From {@code alice@owner}, or {@code alice} for her active permission. */
  public static PermissionLevel parse(String text) {
    String[] parts = text.split("@", 2);
    return of(parts[0], parts.length == 1 ? "active" : parts[1]);
  }

  public static PermissionLevel active(Name actor) {
    return new PermissionLevel(actor, SystemNames.ACTIVE);
  }

  public static PermissionLevel read(ByteReader in) {
    return new PermissionLevel(in.readName(), in.readName());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeName(actor).writeName(permission);
  }

  @Override
  public int compareTo(PermissionLevel other) {
    int byActor = actor.compareTo(other.actor);
    return byActor != 0 ? byActor : permission.compareTo(other.permission);
  }

  @Override
  public String toString() {
    return actor + "@" + permission;
  }
}
