package dev.nyala.httpapi.chain;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.httpapi.ActionFailure;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.api.FailedAction;
import dev.nyala.protocol.api.TraceJson;
import dev.nyala.protocol.api.TransactionInput;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.trace.TransactionTrace;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.util.Optional;

/** The way from a request's JSON to a transaction, and from its result to the reply. */
record TraceReplies(Reads reads) {
  PackedTransaction read(Json json) {
    try (ChainReader reader = reads.chain().read()) {
      return ErrorCode.PACKED_TRANSACTION_TYPE.covering(
          () -> new TransactionInput(reads.abis().in(reader.state())).packed(json));
    }
  }

  /** Throws the transaction's error, unless its trace is wanted then too. */
  JsonContent reply(TransactionResult result, boolean nested, boolean traceIfFailed) {
    TransactionTrace trace = result.trace();
    ChainException error = result.error();
    if (error != null && (!traceIfFailed || trace == null)) {
      throw Optional.ofNullable(trace)
          .flatMap(FailedAction::in)
          .<ChainException>map(action -> new ActionFailure(error, action))
          .orElse(error);
    }
    return out -> {
      try (ChainReader reader = reads.chain().read()) {
        var json = new TraceJson(reads.abis().in(reader.state()));
        out.beginObject().field("transaction_id", requireNonNull(trace).id()).key("processed");
        if (nested) {
          json.nested(out, trace);
        } else {
          json.flat(out, trace);
        }
        out.endObject();
      }
    };
  }
}
