package dev.nyala.statehistory.ship;

/** The three logs, in the order in which a result holds their entries. */
public enum LogKind {
  TRACES("trace_history"),
  DELTAS("chain_state_history"),
  FINALITY("finality_data_history");

  private final String fileName;

  LogKind(String fileName) {
    this.fileName = fileName;
  }

  /** The name of the log's files, without range or extension. */
  public String fileName() {
    return fileName;
  }
}
