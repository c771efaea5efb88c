package dev.nyala.node.fork;

/** Two replies that one fetch needs disagree, so it has to begin again. */
final class SourceChangedException extends RuntimeException {
  private static final long serialVersionUID = 1L;
}
