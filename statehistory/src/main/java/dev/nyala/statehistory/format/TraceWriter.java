package dev.nyala.statehistory.format;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.block.ReceiptHeader;
import dev.nyala.protocol.block.TransactionStatus;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.protocol.trace.TransactionTrace;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Packs a block's traces as {@code transaction_trace[]}.
 *
 * @param debug adds what differs from node to node: times, consoles, messages and system error
 *     codes
 */
public record TraceWriter(boolean debug) {
  /** Error codes from here up are the node's own, and only debug mode tells them apart. */
  private static final long FIRST_SYSTEM_ERROR = Long.parseUnsignedLong("10000000000000000000");

  private static final int ACTION_TRACE_V1 = 1;

  /** One transaction's traces can be larger than the heap. */
  private static final int FLUSH_BYTES = 64 << 10;

  /** A buffer that knows how much has left it. */
  private static final class Output {
    final ByteWriter buffer = new ByteWriter();
    private final OutputStream target;
    private long flushed;

    Output(OutputStream target) {
      this.target = target;
    }

    long position() {
      return flushed + buffer.size();
    }

    void flush() throws IOException {
      target.write(buffer.unsafeArray(), 0, buffer.size());
      flushed += buffer.size();
      buffer.reset();
    }
  }

  public void write(List<TransactionTrace> traces, OutputStream target) throws IOException {
    write(traces, target, null);
  }

  /** Also notes where it puts things. */
  public void write(List<TransactionTrace> traces, OutputStream target, @Nullable TraceSpans spans)
      throws IOException {
    var output = new Output(target);
    output.buffer.writeListSize(traces.size());
    for (TransactionTrace trace : traces) {
      transaction(output, trace, trace.receipt().orElseThrow(), spans);
    }
    output.flush();
  }

  /**
   * An error handler's trace says that it executed; the block's status is on the failed trace
   * inside it.
   */
  private void transaction(
      Output output, TransactionTrace trace, ReceiptHeader receipt, @Nullable TraceSpans spans)
      throws IOException {
    ByteWriter out = output.buffer;
    Optional<TransactionTrace> failed = trace.failedDtrxTrace();
    boolean handled = failed.isPresent() && receipt.status() == TransactionStatus.SOFT_FAIL;
    out.writeVarUint32(0).writeDigest(trace.id());
    out.write(
        handled
            ? new ReceiptHeader(
                TransactionStatus.EXECUTED, receipt.cpuUsageUs(), receipt.netUsageWords())
            : receipt);
    out.writeInt64(debug ? trace.elapsed() : 0)
        .writeUint64(trace.netUsage())
        .writeBool(trace.scheduled());
    out.writeVarUint32(trace.actionTraces().size());
    for (ActionTrace action : trace.actionTraces()) {
      long start = output.position();
      action(out, action);
      if (spans != null && action.receipt().isPresent()) {
        spans.addAction(action.globalSequence(), Span.between(start, output.position()));
      }
      if (out.size() >= FLUSH_BYTES) {
        output.flush();
      }
    }
    out.writeOptional(trace.accountRamDelta());
    failure(out, trace.except(), trace.errorCode());
    out.writeBool(failed.isPresent());
    if (failed.isPresent()) {
      transaction(output, failed.get(), new ReceiptHeader(receipt.status(), 0, 0), null);
    }
    out.writeBool(failed.isEmpty());
    if (failed.isEmpty()) {
      partial(output, trace, spans);
    }
  }

  /** Packs one {@code action_trace}. */
  public void action(ByteWriter out, ActionTrace action) {
    out.writeVarUint32(ACTION_TRACE_V1)
        .writeVarUint32(action.actionOrdinal())
        .writeVarUint32(action.creatorActionOrdinal());
    out.writeOptional(action.receipt(), (to, receipt) -> to.writeVarUint32(0).write(receipt));
    out.writeName(action.receiver()).write(action.act()).writeBool(action.contextFree());
    out.writeInt64(debug ? action.elapsed() : 0)
        .writeLargeBytes(debug ? action.console() : Bytes.EMPTY);
    out.writeList(action.accountRamDeltas());
    failure(out, action.except(), action.errorCode());
    out.writeBytes(action.returnValue());
  }

  private void failure(ByteWriter out, Optional<ChainException> error, OptionalLong code) {
    out.writeOptional(error, (to, each) -> to.writeString(debug ? each.getMessage() : "Y"));
    out.writeBool(code.isPresent());
    if (code.isPresent()) {
      boolean shown = debug || Long.compareUnsigned(code.getAsLong(), FIRST_SYSTEM_ERROR) < 0;
      out.writeUint64(shown ? code.getAsLong() : FIRST_SYSTEM_ERROR);
    }
  }

  /** A transaction without its actions, which the traces hold. */
  private static void partial(Output output, TransactionTrace trace, @Nullable TraceSpans spans) {
    ByteWriter out = output.buffer;
    PackedTransaction packed = trace.transaction();
    Transaction transaction = packed.transaction();
    out.writeVarUint32(0).writeTimePointSec(transaction.expiration());
    out.writeUint16(transaction.refBlockNum()).writeUint32(transaction.refBlockPrefix());
    out.writeVarUint32(transaction.maxNetUsageWords()).writeUint8(transaction.maxCpuUsageMs());
    out.writeVarUint32(transaction.delaySec()).writeList(transaction.transactionExtensions());
    long start = output.position();
    out.writeList(packed.signatures());
    if (spans != null) {
      spans.addSignatures(trace.id(), Span.between(start, output.position()));
    }
    out.writeList(packed.contextFreeData(), ByteWriter::writeBytes);
  }
}
