package dev.nyala.statehistory.log;

import static java.util.Objects.requireNonNull;

import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.PositionalFile;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A store's hard links to the files of a log that is not its own. Entries are only ever appended,
 * so one that is linked stays where it is, whatever later prunes, moves or deletes the log, and
 * takes no room twice. One thread links; any may read.
 */
public final class LogLinks {
  private static final Logger LOG = LoggerFactory.getLogger("default");
  private static final Pattern NAME = Pattern.compile("([0-9]{1,9})\\.log");

  /** Where an entry lies: the number of a link, and a position in that file. */
  public record Place(long link, long position) implements Packable {
    public static Place read(ByteReader in) {
      return new Place(in.readVarUint32(), in.readInt64());
    }

    @Override
    public void write(ByteWriter out) {
      out.writeVarUint32(link).writeInt64(position);
    }
  }

  private final Path folder;
  private final Set<Long> unsynced = new HashSet<>();
  private long newest;
  private boolean hasNewNames;
  private boolean canLink = true;

  /** The links are in a folder within the store's, which is made when the first is. */
  public LogLinks(Path store) {
    folder = store.resolve("linked");
    newest = StorageException.getting(folder, this::numbers).stream().reduce(0L, Math::max);
  }

  /** False once the file system has refused a link. */
  public boolean canLink() {
    return canLink;
  }

  /** Links the file that has an entry of the log. Empty if that fails, or a fork got in the way. */
  public Optional<Place> add(HistoryLog log, LogEntry entry) throws IOException {
    if (!canLink || !link(log, entry.blockId().blockNum())) {
      return Optional.empty();
    }
    var place = new Place(newest, entry.position());
    try (LogEntry linked = find(place, entry.blockId())) {
      unsynced.add(newest);
      return linked == null ? Optional.empty() : Optional.of(place);
    }
  }

  private boolean link(HistoryLog log, long blockNum) throws IOException {
    if (newest == 0) {
      Files.createDirectories(folder);
    }
    try {
      if (log.linkUnless(blockNum, file(newest), file(newest + 1))) {
        newest++;
        hasNewNames = true;
      }
    } catch (FileSystemException | UnsupportedOperationException refusal) {
      canLink = false;
      LOG.info(
          "{} can have no hard link to the state-history log, so its store keeps a copy of the traces: {}",
          folder,
          refusal.getMessage());
    }
    return canLink;
  }

  /** Opens the entry of a block, which the caller closes. */
  public LogEntry open(Place place, Digest blockId) throws IOException {
    LogEntry entry = Files.exists(file(place.link())) ? find(place, blockId) : null;
    if (entry == null) {
      throw lost(place.link(), blockId.blockNum());
    }
    return entry;
  }

  /** Opens a link, which the caller closes, to read the traces of this block and others. */
  public PositionalFile open(long link, long blockNum) throws IOException {
    try {
      return PositionalFile.openReadOnly(file(link));
    } catch (NoSuchFileException _) {
      throw lost(link, blockNum);
    }
  }

  /** For a link that does not have what was left to it. */
  public HistoryLogException lost(long link, long blockNum) {
    return new HistoryLogException(
        file(link),
        "no longer has the traces of block %d. Restore it from a copy, or replay the chain."
            .formatted(blockNum));
  }

  private @Nullable LogEntry find(Place place, Digest blockId) throws IOException {
    PositionalFile file = PositionalFile.openReadOnly(file(place.link()));
    LogEntry entry = null;
    try {
      EntryHeader header = EntryHeader.readWhole(file, place.position());
      if (header != null && header.blockId().equals(blockId)) {
        entry = new LogEntry(file, header, file);
      }
      return entry;
    } finally {
      if (entry == null) {
        file.close();
      }
    }
  }

  /** Makes the added entries durable. Call it before their places are. */
  public void sync() throws IOException {
    for (long number : unsynced) {
      try (FileChannel channel = FileChannel.open(file(number), StandardOpenOption.WRITE)) {
        channel.force(false);
      }
    }
    unsynced.clear();
    if (hasNewNames) {
      DurableFiles.syncFolder(folder);
      DurableFiles.syncFolder(requireNonNull(folder.getParent()));
      hasNewNames = false;
    }
  }

  /** Deletes the links that nothing points into any more. */
  public void retain(LongPredicate isUsed) throws IOException {
    for (long number : numbers()) {
      if (!isUsed.test(number)) {
        unsynced.remove(number);
        Files.delete(file(number));
      }
    }
  }

  private List<Long> numbers() throws IOException {
    return (Files.isDirectory(folder) ? DurableFiles.list(folder) : List.<Path>of())
        .stream()
            .map(file -> NAME.matcher(String.valueOf(file.getFileName())))
            .filter(Matcher::matches)
            .map(name -> Long.parseLong(name.group(1)))
            .toList();
  }

  private Path file(long number) {
    return folder.resolve(number + ".log");
  }
}
