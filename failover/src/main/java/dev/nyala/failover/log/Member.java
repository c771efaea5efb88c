package dev.nyala.failover.log;

import io.microraft.RaftEndpoint;
import org.jspecify.annotations.Nullable;

/** A member, as MicroRaft wants it named. */
record Member(String name) implements RaftEndpoint {
  static String nameOf(@Nullable RaftEndpoint endpoint) {
    return endpoint == null ? "" : ((Member) endpoint).name();
  }

  @Override
  public Object getId() {
    return name;
  }
}
