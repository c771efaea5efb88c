package dev.nyala.statehistory.trace;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.Abi;
import java.nio.file.Path;
import java.util.Map;
import java.util.OptionalLong;

/**
 * What the trace API keeps and how it answers.
 *
 * @param sliceBlocks the blocks in each file
 * @param retainedBlocks how many irreversible blocks to keep at least; empty keeps all
 * @param compresses whether new entries are compressed
 * @param abis the only ABIs with which actions are decoded
 */
public record TraceSettings(
    Path folder,
    long sliceBlocks,
    OptionalLong retainedBlocks,
    boolean compresses,
    Map<Name, Abi> abis) {
  /** Where a trace folder has its index of transaction ids. */
  public static Path indexIn(Path folder) {
    return folder.resolve("transaction-index");
  }
}
