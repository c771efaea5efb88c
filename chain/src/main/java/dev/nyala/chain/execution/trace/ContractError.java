package dev.nyala.chain.execution.trace;

import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** A refusal that carries a number, which traces show as their {@code error_code}. */
public final class ContractError extends ChainException {
  /** The number of every chain error that has none of its own: 10^19, unsigned. */
  public static final long GENERIC = 0x8AC7_2304_89E8_0000L;

  private static final long serialVersionUID = 1L;

  private final long number;

  public ContractError(ErrorCode errorCode, String detail, long number) {
    super(errorCode, detail);
    this.number = number;
  }

  /** The {@code error_code} of a trace that ended with this error. */
  public static OptionalLong numberOf(@Nullable ChainException error) {
    if (error instanceof ContractError numbered) {
      return OptionalLong.of(numbered.number);
    }
    boolean ofTheChain = error != null && error.isKindOf(ErrorCode.CHAIN);
    return ofTheChain ? OptionalLong.of(GENERIC) : OptionalLong.empty();
  }
}
