package dev.nyala.chain.execution.action;

import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.protocol.Bytes;

/** Runs WebAssembly. Several threads may call it at once, each with its own context. */
public interface ContractRunner {
  /** Runs the receiver's code on the context's action. {@code eosio_exit} returns normally. */
  void run(ActionContext context, AccountMetadataRow receiver);

  /** Refuses code that {@code setcode} may not install under the context's rules. */
  void validate(ActionContext context, Bytes code);
}
