package dev.nyala.chain.host;

import static dev.nyala.chain.host.HostFunction.Access.ANY;
import static dev.nyala.chain.host.HostFunction.Access.CONTEXT_FREE_ONLY;

import dev.nyala.chain.execution.action.ActionContext;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.Transaction;
import java.util.List;

/** The transaction that the running action belongs to. */
public final class TransactionFunctions {
  private static final int ABSENT = -1;

  private TransactionFunctions() {}

  @HostFunction(name = "read_transaction", access = ANY)
  public static int readTransaction(ActionContext context, MemorySpan buffer) {
    return buffer.putPrefixOrMeasure(context.transaction().canonicalTrx());
  }

  @HostFunction(name = "transaction_size", access = ANY)
  public static int transactionSize(ActionContext context) {
    return context.transaction().canonicalTrx().size();
  }

  @HostFunction(name = "expiration", access = ANY)
  public static int expiration(ActionContext context) {
    return (int) context.transaction().expiration().seconds();
  }

  @HostFunction(name = "tapos_block_num", access = ANY)
  public static int taposBlockNum(ActionContext context) {
    return context.transaction().transaction().refBlockNum();
  }

  @HostFunction(name = "tapos_block_prefix", access = ANY)
  public static int taposBlockPrefix(ActionContext context) {
    return (int) context.transaction().transaction().refBlockPrefix();
  }

  @HostFunction(name = "publication_time")
  public static long publicationTime(ActionContext context) {
    return context.publicationTime().micros();
  }

  @HostFunction(name = "get_action", access = ANY)
  public static int getAction(ActionContext context, int type, int index, MemorySpan buffer) {
    Transaction transaction = context.transaction().transaction();
    List<Action> actions =
        switch (type) {
          case 0 -> transaction.contextFreeActions();
          case 1 -> transaction.actions();
          default ->
              throw ErrorCode.ACTION_NOT_FOUND.because(
                  "the type of an action is 0 or 1, not " + type);
        };
    if (index < 0 || index >= actions.size()) {
      return ABSENT;
    }
    Action action = actions.get(index);
    int size = action.packedSize();
    return size > buffer.length() ? size : buffer.putPrefix(action.pack());
  }

  @HostFunction(name = "get_context_free_data", access = CONTEXT_FREE_ONLY)
  public static int getContextFreeData(ActionContext context, int index, MemorySpan buffer) {
    List<Bytes> data = context.transaction().contextFreeData();
    return index < 0 || index >= data.size() ? ABSENT : buffer.putPrefixOrMeasure(data.get(index));
  }
}
