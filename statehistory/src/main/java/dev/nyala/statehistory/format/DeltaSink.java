package dev.nyala.statehistory.format;

import java.io.IOException;

/** Takes deltas a row at a time. */
public interface DeltaSink {
  /** Makes the sink for a list of this many tables. */
  interface Opener {
    DeltaSink open(int tableCount) throws IOException;
  }

  void beginTable(String name, long rowCount) throws IOException;

  void row(DeltaRow row) throws IOException;
}
