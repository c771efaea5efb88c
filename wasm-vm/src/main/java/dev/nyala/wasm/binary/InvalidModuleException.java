package dev.nyala.wasm.binary;

/** The bytes are not a module that the rules in force accept. */
public final class InvalidModuleException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** The two refusals that nodeos tells apart by error code. */
  public enum Kind {
    /** Malformed, ill-typed, impossible to link, or over a limit that the parser enforces. */
    INVALID,
    /** Well-formed, but against one of the constraints that the legacy rules check afterwards. */
    LEGACY_CONSTRAINT
  }

  private final Kind kind;

  public InvalidModuleException(Kind kind, String message) {
    super(message);
    this.kind = kind;
  }

  public Kind kind() {
    return kind;
  }
}
