package dev.nyala.wasm;

/** A module did something that WebAssembly forbids; its run is over. */
public final class Trap extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** What the module did. */
  public enum Kind {
    UNREACHABLE("executed an 'unreachable' instruction"),
    MEMORY_ACCESS("accessed memory out of bounds"),
    DIVISION_BY_ZERO("divided an integer by zero"),
    INTEGER_OVERFLOW("divided the smallest integer by -1"),
    INVALID_CONVERSION("converted a NaN or an out-of-range float to an integer"),
    UNDEFINED_ELEMENT("called a table element that holds no function"),
    SIGNATURE_MISMATCH("called a table element with the wrong signature"),
    CALL_DEPTH("nested its calls deeper than the limit"),
    INITIAL_MEMORY("starts with more memory than the limit"),
    DATA_OUT_OF_RANGE("has a data segment outside its initial memory"),
    ELEMENTS_OUT_OF_RANGE("has an element segment outside its table");

    private final String description;

    Kind(String description) {
      this.description = description;
    }
  }

  private final Kind kind;

  public Trap(Kind kind) {
    super("the module " + kind.description);
    this.kind = kind;
  }

  public Kind kind() {
    return kind;
  }
}
