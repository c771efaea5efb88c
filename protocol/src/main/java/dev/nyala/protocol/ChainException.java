package dev.nyala.protocol;

import java.util.List;
import java.util.stream.Stream;

/**
 * A verdict: the input is invalid, and every correct node would say so. Failures of the machine are
 * never reported this way.
 *
 * <p>It has no stack trace, since refusing a transaction is routine and has to be cheap.
 */
public class ChainException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final ErrorCode errorCode;
  private final String detail;
  private transient List<String> notes = List.of();

  public ChainException(ErrorCode errorCode, String detail) {
    super(null, null, false, false);
    this.errorCode = errorCode;
    this.detail = detail;
  }

  public final ErrorCode errorCode() {
    return errorCode;
  }

  /** What was wrong, with the offending values. */
  public final String detail() {
    return detail;
  }

  /**
   * What else may help to find the cause, such as a contract's stack. Only a development chain and
   * a vRAM provider add any.
   */
  public final List<String> notes() {
    return notes;
  }

  /** For the thread that runs the transaction, before it tells anyone of the failure. */
  public final void addNote(String note) {
    notes = Stream.concat(notes.stream(), Stream.of(note)).toList();
  }

  public final boolean isKindOf(ErrorCode kind) {
    return errorCode.isKindOf(kind);
  }

  @Override
  public String getMessage() {
    return errorCode.wireName() + " (" + errorCode.code() + "): " + detail;
  }
}
