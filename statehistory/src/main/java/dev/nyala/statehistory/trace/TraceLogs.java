package dev.nyala.statehistory.trace;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.statehistory.log.HistoryLog;
import dev.nyala.statehistory.log.LogEntry;
import dev.nyala.statehistory.log.Payload;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/**
 * The traces of whichever blocks the node has executed, in a log for each unbroken run of them. A
 * start from a later snapshot leaves a gap, and a replay fills it. One thread writes; any may read.
 */
final class TraceLogs implements Closeable {
  /** Each keeps two files open. */
  private static final int MAX_RUNS = 256;

  private static final String LOG_NAME = "block_traces";

  /** The first run is in the store's own folder, and the others in numbered ones inside it. */
  private static final String RUN_FOLDER = "run-";

  private final TraceSettings settings;
  private final List<HistoryLog> runs = new CopyOnWriteArrayList<>();

  TraceLogs(TraceSettings settings) throws IOException {
    this.settings = settings;
    try {
      runs.add(open(settings.folder()));
      for (Path folder : DurableFiles.list(settings.folder())) {
        if (String.valueOf(folder.getFileName()).matches(RUN_FOLDER + "[0-9]+")) {
          runs.add(open(folder));
        }
      }
    } catch (IOException | RuntimeException failure) {
      close();
      throw failure;
    }
  }

  /** The block's entry, which the caller closes; null if there is none. */
  @Nullable LogEntry entry(long blockNum) throws IOException {
    HistoryLog run = lastBeginningBy(blockNum);
    return run == null ? null : run.entry(blockNum);
  }

  /** 0 if there is none. */
  long firstBlock() {
    return runs.stream()
        .map(HistoryLog::range)
        .filter(range -> !range.isEmpty())
        .mapToLong(BlockRange::begin)
        .min()
        .orElse(0);
  }

  void append(SignedBlock block, Payload payload) throws IOException {
    HistoryLog run = lastBeginningBy(block.blockNum());
    if (run == null || block.blockNum() > run.range().end()) {
      run = emptyRun();
    }
    run.append(block.id(), block.previous(), payload);
  }

  void undo(List<BlockState> blocks) throws IOException {
    for (HistoryLog run : runs) {
      run.dropIfBeginningIn(blocks);
    }
  }

  void deleteFilesBefore(long blockNum) throws IOException {
    for (HistoryLog run : runs) {
      run.deleteFilesBefore(blockNum);
    }
  }

  void sync() throws IOException {
    for (HistoryLog run : runs) {
      run.sync();
    }
  }

  private @Nullable HistoryLog lastBeginningBy(long blockNum) {
    HistoryLog last = null;
    long lastBegin = 0;
    for (HistoryLog run : runs) {
      BlockRange range = run.range();
      if (!range.isEmpty() && range.begin() <= blockNum && range.begin() > lastBegin) {
        last = run;
        lastBegin = range.begin();
      }
    }
    return last;
  }

  private HistoryLog emptyRun() throws IOException {
    for (HistoryLog run : runs) {
      if (run.range().isEmpty()) {
        return run;
      }
    }
    if (runs.size() >= MAX_RUNS) {
      throw new StorageException(
          settings.folder(),
          "holds " + MAX_RUNS + " separate runs of blocks. Delete some of its run folders.");
    }
    int number = 2;
    while (Files.exists(settings.folder().resolve(RUN_FOLDER + number))) {
      number++;
    }
    runs.add(open(settings.folder().resolve(RUN_FOLDER + number)));
    DurableFiles.syncFolder(settings.folder());
    return runs.getLast();
  }

  private HistoryLog open(Path folder) throws IOException {
    return HistoryLog.open(
        folder,
        LOG_NAME,
        new LogLayout.Split(settings.sliceBlocks(), Long.MAX_VALUE, folder, null),
        settings.compresses(),
        "by deleting the trace folder");
  }

  @Override
  public void close() throws IOException {
    for (HistoryLog run : runs) {
      run.close();
    }
  }
}
