package dev.nyala.node.audit;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.protocol.trace.TransactionTrace;
import java.util.SortedMap;
import java.util.TreeMap;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** What the transactions of the log's blocks printed. */
final class ConsoleRecord implements ChainListener {
  private final SortedMap<Long, String> hexByBlock = new TreeMap<>();

  private volatile boolean recording;

  void setRecording(boolean recording) {
    this.recording = recording;
  }

  @Override
  public boolean wantsTraces() {
    return recording;
  }

  @Override
  public synchronized void onBlockApplied(AppliedBlock block) {
    var hex = new StringBuilder();
    for (TransactionTrace trace : block.traces()) {
      trace.actionTraces().forEach(action -> hex.append(action.console().toHex()));
    }

    if (!hex.isEmpty()) {
      hexByBlock.put(block.state().blockNum(), hex.toString());
    }
  }

  synchronized ObjectNode toJson() {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    hexByBlock.forEach((blockNum, hex) -> json.put(blockNum.toString(), hex));
    return json;
  }
}
