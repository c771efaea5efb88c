package dev.nyala.wasm.debug;

/** A place in a source file. Lines and columns count from 1, and a column of 0 is unknown. */
public record SourceLine(String file, int line, int column) {
  /** In the form that editors and terminals make a link of. */
  @Override
  public String toString() {
    return file + ":" + line + (column == 0 ? "" : ":" + column);
  }
}
