package dev.nyala.chain.host;

import static dev.nyala.chain.host.HostFunction.Access.ANY;

import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.execution.trace.ContractError;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.host.HostFunction.Pointer;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.wasm.LinearMemory;
import dev.nyala.wasm.WasmExit;

/** The block that an action runs in, and the ways to end an action. */
public final class SystemFunctions {
  private static final int MESSAGE_BYTES_MAX = 1024;

  private SystemFunctions() {}

  @HostFunction(name = "current_time")
  public static long currentTime(ActionContext context) {
    return context.blockTime().micros();
  }

  @HostFunction(name = "get_block_num", access = ANY, feature = Feature.GET_BLOCK_NUM)
  public static int blockNum(ActionContext context) {
    return (int) context.block().number();
  }

  @HostFunction(name = "is_feature_activated", feature = Feature.PREACTIVATE_FEATURE)
  public static boolean isFeatureActivated(ActionContext context, @Pointer(32) MemorySpan digest) {
    return context.features().has(digest.reader().readDigest());
  }

  @HostFunction(name = "abort", access = ANY)
  @SuppressWarnings("DoNotCallSuggester") // Contracts call it.
  public static void abort(ActionContext context) {
    throw ErrorCode.ABORT_CALLED.because("abort() called");
  }

  @HostFunction(name = "eosio_exit", access = ANY)
  @SuppressWarnings("DoNotCallSuggester") // Contracts call it.
  public static void exit(ActionContext context, int status) {
    throw new WasmExit();
  }

  @HostFunction(name = "eosio_assert", access = ANY)
  public static void assertWithString(ActionContext context, int condition, int text) {
    LinearMemory memory = context.memory();
    memory.check(text, 1);
    // A string that runs past the end of memory traps even if the condition holds. None can if
    // memory's last byte is zero, so the usual case need not search for the string's end.
    if (condition == 0 || memory.getByte((int) (memory.size() - 1)) != 0) {
      assertWithMessage(context, condition, MemorySpan.ofString(memory, text));
    }
  }

  /** Clients match on this text, so it is nodeos's. */
  @HostFunction(name = "eosio_assert_message", access = ANY)
  public static void assertWithMessage(ActionContext context, int condition, MemorySpan message) {
    if (condition == 0) {
      byte[] text = message.prefix(MESSAGE_BYTES_MAX);
      throw ErrorCode.EOSIO_ASSERT_MESSAGE.because(
          "assertion failure with message: " + Bytes.wrap(text).toValidUtf8());
    }
  }

  @HostFunction(name = "eosio_assert_code", access = ANY)
  public static void assertWithCode(ActionContext context, int condition, long code) {
    if (condition != 0) {
      return;
    }
    String number = Long.toUnsignedString(code);
    if (Long.compareUnsigned(code, ContractError.GENERIC) >= 0) {
      throw new ContractError(
          ErrorCode.RESTRICTED_ERROR_CODE,
          "error code " + number + " is reserved for the chain",
          ContractError.GENERIC + 1);
    }
    throw new ContractError(
        ErrorCode.EOSIO_ASSERT_CODE, "assertion failure with error code: " + number, code);
  }
}
