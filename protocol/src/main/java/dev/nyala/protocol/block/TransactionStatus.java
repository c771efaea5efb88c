package dev.nyala.protocol.block;

import dev.nyala.protocol.ErrorCode;
import java.util.List;

/** What became of a transaction in a block. */
public enum TransactionStatus {
  EXECUTED(0, "executed"),
  /** A deferred transaction failed, and its sender's error handler ran. */
  SOFT_FAIL(1, "soft_fail"),
  /** A deferred transaction failed, and changed nothing. */
  HARD_FAIL(2, "hard_fail"),
  DELAYED(3, "delayed"),
  EXPIRED(4, "expired");

  private static final List<TransactionStatus> BY_CODE = List.of(values());

  private final int code;
  private final String wireName;

  TransactionStatus(int code, String wireName) {
    this.code = code;
    this.wireName = wireName;
  }

  public static TransactionStatus withCode(int code) {
    if (code < 0 || code >= BY_CODE.size()) {
      throw ErrorCode.BLOCK_VALIDATE.because("a receipt has the unknown status " + code);
    }
    return BY_CODE.get(code);
  }

  public int code() {
    return code;
  }

  public String wireName() {
    return wireName;
  }
}
