package dev.nyala.node.audit;

import dev.nyala.blocklog.BlockLog;
import dev.nyala.blocklog.LogEntry;
import dev.nyala.blocklog.LogScanner;
import dev.nyala.blocklog.layout.FilePair;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.DposState;
import dev.nyala.chain.control.BlockFeed;
import dev.nyala.chain.control.BlockOrigin;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.control.ChainSettings;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.control.ReadMode;
import dev.nyala.chain.execution.transaction.ExecutionServices;
import dev.nyala.chain.feature.ChainDialect;
import dev.nyala.chain.snapshot.IntegrityHash;
import dev.nyala.node.progress.Progress;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.UnsupportedException;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.genesis.Genesis;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** Applies one folder's block log as a peer's blocks would be, running its probes on the way. */
public final class Audit {
  private static final ChainSettings SETTINGS =
      new ChainSettings(
          ReadMode.HEAD, false, Set.of(), Map.of(), false, true, ChainSettings.NO_BLOCK_LIMIT);

  private final LogScanner log;
  private final ScratchChain scratch;
  private final Chain chain;
  private final ConsoleRecord console = new ConsoleRecord();
  private final ArrayNode verdicts = JsonNodeFactory.instance.arrayNode();

  private Audit(LogScanner log, ScratchChain scratch) {
    this.log = log;
    this.scratch = scratch;
    chain = scratch.chain();
    chain.subscribe(console);
  }

  /** The chain's final position and hash, or else the block that failed and a {@code message}. */
  public static ObjectNode of(
      Path folder, ExecutionServices services, ChainDialect dialect, int executionThreads) {
    var files = new FilePair(folder, BlockLog.NAME);
    Path file = files.log();
    try (LogScanner log = LogScanner.open(file)) {
      try {
        List<Probe> probes = Probe.readAll(folder.resolve("probes.jsonl"));
        Genesis genesis = requireFirstBlock(file, log);
        try (var scratch =
                new ScratchChain(
                    SETTINGS,
                    services,
                    executionThreads,
                    database -> {
                      ChainStart.fromGenesis(database, genesis);
                      ChainStart.settleDialect(database, dialect);
                    });
            var _ = Progress.ofBytes("Auditing", log.size(), log::position)) {
          return new Audit(log, scratch).run(probes);
        }
      } catch (BlockFeed.RefusedBlockException refused) {
        return failure(refused.blockNum(), refused.error().errorCode(), describe(files, refused));
      } catch (StorageException damage) {
        return failure(
            log.nextBlockNum(), ErrorCode.BLOCK_LOG, String.valueOf(damage.getMessage()));
      }
    } catch (StorageException damage) {
      return failure(0, ErrorCode.BLOCK_LOG, String.valueOf(damage.getMessage()));
    } catch (IOException cause) {
      return failure(
          0, ErrorCode.BLOCK_LOG, String.valueOf(new StorageException(file, cause).getMessage()));
    }
  }

  private static Genesis requireFirstBlock(Path file, LogScanner log) {
    if (log.nextBlockNum() != 1) {
      throw new StorageException(
          file,
          "begins with block "
              + log.nextBlockNum()
              + ". An audit needs the log from block 1; join its parts with nyala blocklog merge.");
    }
    Genesis genesis = log.header().genesis().orElseThrow();
    LogEntry first = log.next();
    if (first != null && !first.block().equals(DposState.genesisBlock(genesis).packed())) {
      throw new BlockFeed.RefusedBlockException(
          1, ErrorCode.BLOCK_VALIDATE.because("it does not follow from the genesis state"));
    }
    return genesis;
  }

  /** The scanner has run ahead by the time that a block is refused, so it is looked up again. */
  private static String describe(FilePair files, BlockFeed.RefusedBlockException refused)
      throws IOException {
    if (refused.error() instanceof UnsupportedException) {
      return "In " + files.log() + ", " + refused.getMessage() + ".";
    }
    try (LogScanner log = LogScanner.open(files, refused.blockNum())) {
      while (log.nextBlockNum() < refused.blockNum() && log.next() != null) {}
      return "%s is invalid in block %d, at offset %d (%s). Restore it from a copy, or fetch the blocks from there on again."
          .formatted(files.log(), refused.blockNum(), log.position(), refused.error().getMessage());
    }
  }

  private static ObjectNode failure(long blockNum, ErrorCode code, String message) {
    return JsonNodeFactory.instance
        .objectNode()
        .put("failed_block_num", blockNum)
        .put("code", code.code())
        .put("message", message);
  }

  private ObjectNode run(List<Probe> probes) {
    boolean mayHaveForks = false;
    for (Probe probe : probes) {
      applyThrough(probe.after(), mayHaveForks);
      console.setRecording(false);
      verdicts.add(probe.run(scratch));
      mayHaveForks |= probe instanceof Probe.Block;
    }
    applyThrough(Long.MAX_VALUE, mayHaveForks);
    try (ChainReader reader = chain.readHead()) {
      BlockState head = reader.view().head();
      return JsonNodeFactory.instance
          .objectNode()
          .put("head_block_num", head.blockNum())
          .put("head_block_id", head.id().toString())
          .put("last_irreversible_block_num", reader.view().irreversible().blockNum())
          .put("integrity_hash", IntegrityHash.of(reader.state(), head).toString())
          .set("probes", verdicts)
          .set("console", console.toJson());
    }
  }

  /**
   * Beside a fork, what becomes final depends on which blocks have arrived, so they go one at a
   * time.
   */
  private void applyThrough(long last, boolean oneAtATime) {
    console.setRecording(true);
    while (log.nextBlockNum() <= last) {
      long first = log.nextBlockNum();
      long through = oneAtATime ? first : last;
      scratch.await(
          BlockFeed.applyAll(
              chain, () -> log.nextBlockNum() <= through ? nextBlock() : null, BlockOrigin.PEER));
      if (log.nextBlockNum() == first) {
        return;
      }
    }
  }

  private @Nullable SignedBlock nextBlock() {
    LogEntry entry = log.next();
    try {
      return entry == null ? null : SignedBlock.unpack(entry.block());
    } catch (ChainException error) {
      throw new BlockFeed.RefusedBlockException(log.nextBlockNum() - 1, error);
    }
  }
}
