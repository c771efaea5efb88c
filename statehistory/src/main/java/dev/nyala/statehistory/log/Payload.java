package dev.nyala.statehistory.log;

import java.io.IOException;
import java.io.OutputStream;

/** The content of a new entry. It is written in pieces, so it may be larger than the heap. */
@FunctionalInterface
public interface Payload {
  void writeTo(OutputStream out) throws IOException;
}
