package dev.nyala.statehistory.format;

/** So many bytes from an offset on. */
public record Span(long offset, int length) {
  public static Span between(long start, long end) {
    return new Span(start, Math.toIntExact(end - start));
  }
}
