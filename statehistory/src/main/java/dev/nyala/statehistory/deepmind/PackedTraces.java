package dev.nyala.statehistory.deepmind;

import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.api.TraceJson;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.protocol.trace.TransactionTrace;
import java.io.IOException;
import java.util.Optional;
import java.util.OptionalLong;

/** Packs a transaction's trace in nodeos's inner form, which is not state history's. */
final class PackedTraces {
  // The tags of the self-describing values that an error's stack is made of.
  private static final int UINT64 = 2;
  private static final int STRING = 5;
  private static final int OBJECT = 7;

  private PackedTraces() {}

  /** Adds it to a line in hex, an action at a time: a whole one can be larger than the heap. */
  static void append(LineWriter line, TransactionTrace trace) throws IOException {
    var out = new ByteWriter().writeDigest(trace.id());
    block(out, trace.blockNum(), trace.blockTime(), trace.producerBlockId());
    out.writeOptional(trace.receipt()).writeInt64(trace.elapsed()).writeUint64(trace.netUsage());
    out.writeBool(trace.scheduled()).writeVarUint32(trace.actionTraces().size());
    for (ActionTrace action : trace.actionTraces()) {
      action(out, action);
      drain(out, line);
    }
    out.writeOptional(trace.accountRamDelta()).writeBool(trace.failedDtrxTrace().isPresent());
    if (trace.failedDtrxTrace().isPresent()) {
      drain(out, line);
      append(line, trace.failedDtrxTrace().get());
    }
    failure(out, trace.except(), trace.errorCode(), trace.blockTime());
    drain(out, line);
  }

  private static void drain(ByteWriter out, LineWriter line) throws IOException {
    line.appendHex(out.toBytes());
    out.reset();
  }

  private static void action(ByteWriter out, ActionTrace action) {
    out.writeVarUint32(action.actionOrdinal())
        .writeVarUint32(action.creatorActionOrdinal())
        .writeVarUint32(action.closestUnnotifiedAncestorActionOrdinal());
    out.writeOptional(action.receipt()).writeName(action.receiver()).write(action.act());
    out.writeBool(action.contextFree()).writeInt64(action.elapsed());
    out.writeLargeBytes(action.console()).writeDigest(action.trxId());
    block(out, action.blockNum(), action.blockTime(), action.producerBlockId());
    out.writeList(action.accountRamDeltas());
    failure(out, action.except(), action.errorCode(), action.blockTime());
    out.writeBytes(action.returnValue());
  }

  private static void block(ByteWriter out, long number, BlockTimestamp time, Optional<Digest> id) {
    out.writeUint32(number).writeBlockTimestamp(time).writeOptional(id, ByteWriter::writeDigest);
  }

  private static void failure(
      ByteWriter out, Optional<ChainException> error, OptionalLong code, BlockTimestamp time) {
    out.writeOptional(error, (to, each) -> exception(to, each, time));
    out.writeBool(code.isPresent());
    code.ifPresent(out::writeUint64);
  }

  /** It says what the HTTP API says of the same error. */
  private static void exception(ByteWriter out, ChainException error, BlockTimestamp time) {
    Json json = Json.from(to -> TraceJson.exception(to, error, time));
    out.writeInt64(json.get("code").int64());
    out.writeString(json.get("name").text()).writeString(json.get("message").text());
    out.writeList(json.get("stack").elements(), PackedTraces::variant);
  }

  private static void variant(ByteWriter out, Json value) {
    if (value.isObject()) {
      out.writeUint8(OBJECT).writeListSize(value.fields().size());
      value.fields().forEach((name, field) -> variant(out.writeString(name), field));
    } else if (value.isString()) {
      out.writeUint8(STRING).writeString(value.text());
    } else {
      out.writeUint8(UINT64).writeUint64(value.int64());
    }
  }
}
