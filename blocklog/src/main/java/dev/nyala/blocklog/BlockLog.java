package dev.nyala.blocklog;

import static java.util.Objects.requireNonNull;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.blocklog.layout.FilePair;
import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.blocklog.layout.LogPart;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.genesis.Genesis;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The irreversible blocks of a node, in one file or many. One thread appends, while any number
 * read.
 */
public final class BlockLog implements AutoCloseable {
  public static final String NAME = "blocks";

  private static final Logger LOG = LoggerFactory.getLogger("default");

  private final FilePair headFiles;
  private final LogLayout layout;
  private final EntryFraming newFraming;
  private final RetainedLogs retained;

  /** Held for writing only while the set of open files changes. */
  private final ReadWriteLock files = new ReentrantReadWriteLock();

  private @Nullable LogFile head;
  private volatile BlockRange range = BlockRange.EMPTY;
  private boolean warnedOfSpace;
  private boolean dropsBlocks;

  private BlockLog(Path folder, LogLayout layout, EntryFraming newFraming) throws IOException {
    Files.createDirectories(folder);
    headFiles = new FilePair(folder, NAME);
    this.layout = layout;
    this.newFraming = newFraming;
    retained =
        new RetainedLogs(
            layout instanceof LogLayout.Split ? LogPart.find(folder, NAME, layout) : List.of());
  }

  /**
   * Opens the log in a folder and repairs what a crash left. If there is none, {@link #begin} makes
   * it. It keeps every block, whatever the layout, until {@link #startDropping}.
   *
   * @param newFraming for a log that does not exist yet; any other keeps its own
   */
  public static BlockLog open(Path folder, LogLayout layout, EntryFraming newFraming) {
    return StorageException.getting(
        folder,
        () -> {
          var log = new BlockLog(folder, layout, newFraming);

          try {
            log.openHead();
          } catch (IOException | RuntimeException failure) {
            log.close();
            throw failure;
          }
          return log;
        });
  }

  private void openHead() throws IOException {
    // A process that was killed while it renamed a file has left the name unsynced.
    headFiles.syncFolder();
    if (Files.exists(headFiles.log()) && Files.size(headFiles.log()) > 0) {
      head = LogFile.open(headFiles);
      retained.requireNext(head.range().begin(), headFiles.log());
      if (head.header().pruned() && !(layout instanceof LogLayout.Pruned)) {
        LOG.info("Turning the pruned {} into a plain log", headFiles.log());
        BlockRange kept = head.range();
        head.close();
        LogWriter.copy(headFiles, kept, headFiles, head.header().framing());
        head = LogFile.open(headFiles);
      }
    } else if (!retained.isEmpty()) {
      LogHeader before = LogHeader.of(retained.newest().files().log());
      head =
          LogFile.create(
              headFiles, before.forFileFrom(retained.newest().range().end(), before.framing()));
    } else {
      return;
    }
    applyLayout();
  }

  public Path path() {
    return headFiles.log();
  }

  /** The header of the oldest file; empty if the log has not begun. */
  public Optional<LogHeader> header() {
    return retained.isEmpty()
        ? Optional.ofNullable(head).map(LogFile::header)
        : Optional.of(LogHeader.of(retained.oldest().files().log()));
  }

  /**
   * Makes a log that holds no blocks begin with the first block of a chain, which is still to be
   * appended.
   */
  public void begin(Genesis genesis) {
    begin(LogHeader.fromGenesis(genesis, newFraming));
  }

  /** Makes a log that holds no blocks begin with this one. */
  public void begin(Digest chainId, long firstBlock) {
    begin(LogHeader.from(firstBlock, chainId, newFraming));
  }

  private void begin(LogHeader header) {
    if (!range.isEmpty()) {
      throw new IllegalStateException("the log holds " + range);
    }
    exclusively(
        () -> {
          if (head != null) {
            head.close();
          }
          head = LogFile.create(headFiles, header);
        });
    StorageException.running(path(), this::applyLayout);
  }

  /**
   * The blocks that can be read. Once the log has begun, it ends at the next one to be appended.
   */
  public BlockRange range() {
    return range;
  }

  /** Drops the blocks that the layout does not keep, from now on. For the thread that appends. */
  public void startDropping() {
    if (!dropsBlocks) {
      dropsBlocks = true;
      if (head != null) {
        StorageException.running(path(), this::applyLayout);
      }
    }
  }

  /** Whether a block, once appended, can always be read again. */
  public boolean keepsEverything() {
    return switch (layout) {
      case LogLayout.Single _ -> true;
      case LogLayout.Split split -> split.maxRetainedFiles() >= Integer.MAX_VALUE;
      case LogLayout.Pruned _ -> false;
    };
  }

  public @Nullable Bytes packed(long blockNum) {
    if (retained.hasTooManyOpen()) {
      exclusively(retained::close);
    }
    files.readLock().lock();
    try {
      Bytes block = head == null ? null : head.read(blockNum);
      return block != null ? block : retained.read(blockNum);
    } catch (IOException cause) {
      throw new StorageException(path(), cause);
    } finally {
      files.readLock().unlock();
    }
  }

  public @Nullable SignedBlock block(long blockNum) {
    return decoded(blockNum, SignedBlock::unpack);
  }

  public @Nullable BlockHeader blockHeader(long blockNum) {
    return decoded(blockNum, packed -> BlockHeader.read(new ByteReader(packed)));
  }

  private <T> @Nullable T decoded(long blockNum, Function<Bytes, T> decoder) {
    Bytes packed = packed(blockNum);
    try {
      return packed == null ? null : decoder.apply(packed);
    } catch (ChainException error) {
      throw new StorageException(
          path(),
          "is damaged in block "
              + blockNum
              + " ("
              + error.detail()
              + "). Restore it from a copy, or start from a later snapshot.");
    }
  }

  /** Adds the blocks that follow the last, and returns when they are on disk. */
  public void append(List<SignedBlock> blocks) {
    StorageException.running(
        path(),
        () -> {
          for (int from = 0; from < blocks.size(); ) {
            long next = blocks.get(from).blockNum();
            if (next != range.end()) {
              throw new IllegalStateException("block " + next + " does not follow " + range);
            }
            long room =
                layout instanceof LogLayout.Split split
                    ? split.stride() - (next - 1) % split.stride()
                    : Integer.MAX_VALUE;
            int to = (int) Math.min(blocks.size(), from + room);
            requireNonNull(head)
                .appendDurably(blocks.subList(from, to).stream().map(SignedBlock::packed).toList());
            applyLayout();
            from = to;
          }
        });
  }

  /** Bounds the part of the index that a restart after power loss has to rebuild. */
  public void syncIndex() {
    files.readLock().lock();
    try {
      if (head != null) {
        StorageException.running(path(), head::syncIndex);
      }
    } finally {
      files.readLock().unlock();
    }
  }

  private void applyLayout() throws IOException {
    LogFile current = requireNonNull(head);
    if (layout instanceof LogLayout.Pruned(long count)
        && !current.keepNewest(dropsBlocks ? count : current.range().end())
        && !warnedOfSpace) {
      warnedOfSpace = true;
      LOG.warn(
          "The file system of {} cannot free the space of pruned blocks. Use blocks-log-stride with"
              + " max-retained-block-files instead.",
          path());
    }
    if (layout instanceof LogLayout.Split split
        && !current.range().isEmpty()
        && current.range().last() % split.stride() == 0) {
      exclusively(() -> retire(current, split));
    }
    if (dropsBlocks
        && layout instanceof LogLayout.Split split
        && retained.size() > split.maxRetainedFiles()) {
      exclusively(() -> dropOldestFiles(split));
    }
    BlockRange inHead = requireNonNull(head).range();
    range =
        retained.isEmpty()
            ? inHead
            : new BlockRange(retained.oldest().range().begin(), inHead.end());
  }

  private void retire(LogFile full, LogLayout.Split split) throws IOException {
    LogPart part = LogPart.of(split.retainedDir(), NAME, full.range());
    full.syncIndex();
    full.close();
    headFiles.moveTo(part.files());
    retained.add(part);
    head =
        LogFile.create(
            headFiles, full.header().forFileFrom(part.range().end(), full.header().framing()));
  }

  private void dropOldestFiles(LogLayout.Split split) throws IOException {
    while (retained.size() > split.maxRetainedFiles()) {
      FilePair oldest = retained.takeOldest().files();
      Path archive = split.archiveDir();
      if (archive == null) {
        oldest.delete();
      } else {
        oldest.moveTo(new FilePair(archive, oldest.stem()));
      }
    }
  }

  private void exclusively(StorageException.Task change) {
    files.writeLock().lock();
    try {
      StorageException.running(path(), change);
    } finally {
      files.writeLock().unlock();
    }
  }

  @Override
  public void close() {
    exclusively(
        () -> {
          retained.close();
          if (head != null) {
            head.close();
          }
        });
  }
}
