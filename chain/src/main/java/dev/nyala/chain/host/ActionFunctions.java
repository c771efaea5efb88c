package dev.nyala.chain.host;

import static dev.nyala.chain.host.HostFunction.Access.ANY;

import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.host.HostFunction.Pointer;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.Transaction;

/** The running action, and the actions and transactions that it sends. */
public final class ActionFunctions {
  private ActionFunctions() {}

  @HostFunction(name = "read_action_data", access = ANY)
  public static int readActionData(ActionContext context, MemorySpan buffer) {
    return buffer.putPrefixOrMeasure(context.action().data());
  }

  @HostFunction(name = "action_data_size", access = ANY)
  public static int actionDataSize(ActionContext context) {
    return context.action().data().size();
  }

  @HostFunction(name = "current_receiver", access = ANY)
  public static long currentReceiver(ActionContext context) {
    return context.receiver().bits();
  }

  @HostFunction(name = "get_sender", feature = Feature.GET_SENDER)
  public static long getSender(ActionContext context) {
    return context.sender().bits();
  }

  @HostFunction(name = "set_action_return_value", feature = Feature.ACTION_RETURN_VALUE)
  public static void setReturnValue(ActionContext context, MemorySpan value) {
    context.setReturnValue(value.toBytes());
  }

  @HostFunction(name = "require_recipient")
  public static void requireRecipient(ActionContext context, Name recipient) {
    context.requireRecipient(recipient);
  }

  @HostFunction(name = "send_inline")
  public static void sendInline(ActionContext context, MemorySpan action) {
    context.sendInline(readInline(context, action));
  }

  @HostFunction(name = "send_context_free_inline")
  public static void sendContextFreeInline(ActionContext context, MemorySpan action) {
    context.sendContextFreeInline(readInline(context, action));
  }

  @HostFunction(name = "send_deferred")
  public static void sendDeferred(
      ActionContext context,
      @Pointer(16) MemorySpan senderId,
      Name payer,
      MemorySpan transaction,
      int replace) {
    context.sendDeferred(
        senderId.reader().readUint128(),
        payer,
        transaction.unpack(Transaction::read),
        replace != 0);
  }

  @HostFunction(name = "cancel_deferred")
  public static boolean cancelDeferred(ActionContext context, @Pointer(16) MemorySpan senderId) {
    return context.cancelDeferred(context.receiver(), senderId.reader().readUint128());
  }

  private static Action readInline(ActionContext context, MemorySpan packed) {
    long limit = context.config().maxInlineActionSize();
    if (packed.length() >= limit) {
      throw ErrorCode.INLINE_ACTION_TOO_BIG.because(
          "an inline action of " + packed.length() + " bytes must be smaller than " + limit);
    }
    return packed.unpack(Action::read);
  }
}
