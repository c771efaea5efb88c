package dev.nyala.node.dev;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.blocklog.BlockLog;
import dev.nyala.blocklog.LogHeader;
import dev.nyala.blocklog.LogWriter;
import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.blocklog.layout.FilePair;
import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.snapshot.SnapshotInput;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.lmdb.LmdbStore;
import dev.nyala.config.Settings;
import dev.nyala.node.fork.Fork;
import dev.nyala.node.history.HistoryServices;
import dev.nyala.node.progress.Progress;
import dev.nyala.node.storage.FolderLock;
import dev.nyala.node.storage.Folders;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Digest;
import dev.nyala.statehistory.actions.ActionHistory;
import dev.nyala.statehistory.past.PastState;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * A development chain's data folder. A marker keeps {@code nyala dev}, which cuts logs and signs as
 * it likes, out of any other.
 */
record DevFolder(Path path, boolean isTemporary) implements AutoCloseable {
  private static final String MARKER = "nyala-dev";
  private static final String FROM_GENESIS = "version 1, from genesis\n";

  /** Its chain has the snapshot's id still, or no state yet. */
  private static final String FROM_SNAPSHOT = "version 1, from a snapshot\n";

  private static final String WITH_OWN_ID = "version 2, from a snapshot\n";
  private static final String FROM_URL = "version 2, from a URL\n";

  static DevFolder temporary() {
    return new DevFolder(
        StorageException.getting(
            Path.of(System.getProperty("java.io.tmpdir")),
            () -> Files.createTempDirectory("nyala-dev-")),
        true);
  }

  /** Refuses a folder that holds anything but a development chain. */
  static DevFolder at(Path given) {
    var folder = new DevFolder(given.toAbsolutePath().normalize(), false);
    StorageException.running(
        given,
        () -> {
          Files.createDirectories(given);
          if (folder.marker().isEmpty() && !DurableFiles.list(given).isEmpty()) {
            throw new StorageException(
                given,
                "holds files that are not a development chain's. Name an empty or a new folder.");
          }
        });
    if (folder
        .marker()
        .filter(text -> !List.of(FROM_GENESIS, FROM_SNAPSHOT, WITH_OWN_ID, FROM_URL).contains(text))
        .isPresent()) {
      throw new StorageException(
          given, "is from another version of Nyala. Run that version, or name a new folder.");
    }
    return folder;
  }

  boolean isFromSnapshot() {
    return marker().filter(text -> !text.equals(FROM_GENESIS)).isPresent() && !isFromUrl();
  }

  boolean isFromUrl() {
    return marker().equals(Optional.of(FROM_URL));
  }

  /** Marks a new folder as a fork's, and refuses one that is not what the flags ask for. */
  void requireFromUrl(boolean forksUrl) {
    if (forksUrl && marker().isEmpty()) {
      write(path.resolve(MARKER), FROM_URL);
    }
    if (forksUrl != isFromUrl()) {
      throw new StorageException(
          path,
          forksUrl
              ? "holds a chain that is no fork of a URL. Leave --fork out, or name a new folder."
              : "holds a fork. Give --fork and its URL again, or name a new folder.");
    }
  }

  /** Where a fork that is kept has what it fetched. Its blocks are valid on that alone. */
  Path forkCache() {
    Path cache = path.resolve("fork");
    if (Files.exists(path.resolve("state")) && !Files.exists(cache)) {
      throw new StorageException(cache, "is gone, and the fork stood on it. Name a new folder.");
    }
    return cache;
  }

  /** Gives a fork its first state, unless it has one. */
  void startOnce(Settings settings, Fork fork) {
    withState(
        settings,
        database -> {
          if (ChainStart.of(database).isEmpty()) {
            fork.start(database, DevKeys::takeOver);
          }
        });
  }

  private void withState(Settings settings, Consumer<Database> work) {
    try (var _ = FolderLock.on(path);
        Database database =
            Database.open(
                Tables.SCHEMA, LmdbStore.open(Folders.of(settings).database()), Runnable::run)) {
      work.accept(database);
    }
  }

  /** Marks a new folder, and writes the file of options. */
  void prepare(String config, boolean fromSnapshot) {
    if (marker().isEmpty()) {
      write(path.resolve(MARKER), fromSnapshot ? FROM_SNAPSHOT : FROM_GENESIS);
    }
    write(configFile(), config);
  }

  private static void write(Path file, String text) {
    StorageException.running(file, () -> DurableFiles.replace(file, text.getBytes(UTF_8)));
  }

  Path configFile() {
    return path.resolve("dev.ini");
  }

  /** Loads the snapshot, or makes sure that one was loaded, and gives the chain its own id. */
  void requireState(Settings settings, Optional<Path> snapshot) {
    withState(settings, database -> loadOnce(database, settings, snapshot));
  }

  private void loadOnce(Database database, Settings settings, Optional<Path> snapshot) {
    boolean hasState = ChainStart.of(database).isPresent();
    if (snapshot.isPresent() && (hasState || !isFromSnapshot())) {
      throw new StorageException(
          path,
          "holds a chain already. Leave --snapshot out to go on with it, or name a new folder.");
    }
    if (!hasState) {
      write(path.resolve(MARKER), FROM_SNAPSHOT);
      load(
          database,
          snapshot.orElseThrow(
              () ->
                  new StorageException(
                      path,
                      "was to start from a snapshot, which was never loaded. Give --snapshot"
                          + " again.")));
    }
    if (marker().equals(Optional.of(FROM_SNAPSHOT))) {
      ForkIdentity.assign(database, settings);
      write(path.resolve(MARKER), WITH_OWN_ID);
    }
  }

  private static void load(Database database, Path snapshot) {
    try (var input = SnapshotInput.open(snapshot);
        var _ = Progress.ofBytes("Loading the snapshot", input.size(), input::position)) {
      ChainStart.fromSnapshot(database, input, DevKeys::takeOver);
    }
  }

  /**
   * Drops the blocks after one that is in the log and not before the checkpoint. The node must have
   * stopped. The log goes last, so that after a crash here a restart rebuilds the rest from it.
   */
  void cutBackTo(long blockNum, Digest chainId, Settings settings) {
    Folders folders = Folders.of(settings);
    var log = new FilePair(folders.blocks(), BlockLog.NAME);
    try (var _ = FolderLock.on(path)) {
      ActionHistory.forgetAfter(HistoryServices.actionsFolder(settings), chainId, blockNum);
      PastState.forgetAfter(HistoryServices.pastFolder(settings), chainId, blockNum);
      StorageException.running(
          folders.blocks(),
          () -> {
            DurableFiles.deleteTree(HistoryServices.lightFolder(settings));
            DurableFiles.deleteTree(folders.reversible());
            LogHeader header = LogHeader.of(log.log());
            LogWriter.copy(
                log, new BlockRange(header.firstBlock(), blockNum + 1), log, header.framing());
          });
    }
  }

  private Optional<String> marker() {
    Path file = path.resolve(MARKER);
    return Files.exists(file)
        ? Optional.of(StorageException.getting(file, () -> Files.readString(file, ISO_8859_1)))
        : Optional.empty();
  }

  @Override
  public void close() {
    if (isTemporary) {
      StorageException.running(path, () -> DurableFiles.deleteTree(path));
    }
  }
}
