package dev.nyala.statehistory.format;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ValueStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Where the parts of a block's packed traces are. One thread fills it, and then any may read. */
public final class TraceSpans {
  private final Map<Long, Span> actions = new HashMap<>();
  private final Map<Digest, Span> signatures = new HashMap<>();

  /** Finds the actions in traces that were packed earlier. */
  public static TraceSpans in(InputStream traces) throws IOException {
    var spans = new TraceSpans();
    var in = new ValueStream(traces, 0);
    for (long left = in.read(ByteReader::readVarUint32); left > 0; left--) {
      var _ =
          RecordedTransaction.read(
              in,
              (action, start) -> {
                spans.addAction(action.globalSequence(), Span.between(start, in.position()));
                return null;
              });
    }
    return spans;
  }

  /** An action that was undone comes before the one that then got its number. */
  void addAction(long globalSequence, Span span) {
    actions.put(globalSequence, span);
  }

  void addSignatures(Digest trxId, Span span) {
    signatures.put(trxId, span);
  }

  /** What {@link RecordedAction#read} reads. */
  public @Nullable Span action(long globalSequence) {
    return actions.get(globalSequence);
  }

  /** The list of a transaction's signatures. */
  public @Nullable Span signatures(Digest trxId) {
    return signatures.get(trxId);
  }
}
