package dev.nyala.node.tools;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.blocklog.BlockLog;
import dev.nyala.blocklog.EntryFraming;
import dev.nyala.blocklog.LogEntry;
import dev.nyala.blocklog.LogFile;
import dev.nyala.blocklog.LogHeader;
import dev.nyala.blocklog.LogScanner;
import dev.nyala.blocklog.LogWriter;
import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.blocklog.layout.FilePair;
import dev.nyala.config.ConfigException;
import dev.nyala.node.storage.FolderLock;
import dev.nyala.node.storage.Folders;
import dev.nyala.node.storage.ForkDbExport;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.api.BlockJson;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.json.JsonWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/**
 * Reads and rewrites block logs. A rewrite is made under another name first, so an interruption
 * leaves the old log whole.
 */
@Command(
    name = "blocklog",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    description = "Reads, checks and rewrites a block log.")
public final class BlockLogCommand {
  /** The options that name a run of blocks. */
  static final class Span {
    @Option(
        names = {"--first", "-f"},
        description = "The first block.")
    long first = 1;

    @Option(
        names = {"--last", "-l"},
        description = "The last block.")
    long last = 0xffff_ffffL;

    BlockRange range() {
      return new BlockRange(first, last + 1);
    }
  }

  @Option(
      names = "--blocks-dir",
      scope = ScopeType.INHERIT,
      description = "The folder with blocks.log; blocks by default.")
  private Path folder = Path.of("blocks");

  private FilePair files() {
    return new FilePair(folder, BlockLog.NAME);
  }

  @Command(description = "Prints the log's format, chain and blocks as JSON.")
  void info() {
    LogHeader header = LogHeader.of(files().log());
    BlockRange range = LogFiles.rangeOf(files());
    JsonWriter out =
        new JsonWriter()
            .beginObject()
            .field("format", header.framing().name().toLowerCase(Locale.ROOT))
            .field("version", header.version())
            .field("pruned", header.pruned());
    System.out.println(
        out.field("chain_id", header.chainId())
            .field("has_genesis", header.genesis().isPresent())
            .field("first_block_num", range.begin())
            .field("last_block_num", range.last())
            .endObject());
  }

  @Command(description = "Prints blocks as JSON, one to a line.")
  void print(@Mixin Span span) {
    StorageException.running(
        files().log(),
        () -> {
          try (var scanner = LogScanner.open(files(), span.first)) {
            for (LogEntry entry;
                scanner.nextBlockNum() <= span.last
                    && !System.out.checkError()
                    && (entry = scanner.next()) != null; ) {
              if (entry.blockNum() >= span.first) {
                var json = new JsonWriter();
                BlockJson.expanded(json, SignedBlock.unpack(entry.block()), AbiSource.NONE);
                System.out.writeBytes((json + "\n").getBytes(UTF_8));
              }
            }
          }
        });
  }

  @Command(
      description =
          "Checks that every block is whole, follows the one before, and is where the index says."
              + " Use audit to execute them.")
  void verify() {
    System.out.println(
        files().log()
            + " holds "
            + StorageException.getting(files().log(), () -> LogFiles.verify(files()))
            + ", all sound.");
  }

  @Command(name = "make-index", description = "Rebuilds blocks.index.")
  void makeIndex() {
    rewrite(
        () -> {
          LogHeader.of(files().log());
          Files.deleteIfExists(files().index());
          LogFile.open(files()).close();
        });
  }

  @Command(description = "Keeps only these blocks.")
  void trim(@Mixin Span span) {
    rewrite(
        () -> LogWriter.copy(files(), LogFiles.within(files(), span.range()), files(), framing()));
  }

  @Command(description = "Copies these blocks to a log in another folder.")
  void extract(
      @Mixin Span span,
      @Option(names = "--output-dir", required = true, description = "Where the new log goes.")
          Path output) {
    StorageException.running(
        output,
        () ->
            LogWriter.copy(
                files(),
                LogFiles.within(files(), span.range()),
                LogFiles.vacant(new FilePair(output, BlockLog.NAME)),
                framing()));
  }

  @Command(description = "Copies the log into parts, as blocks-log-stride would have written them.")
  void split(
      @Option(
              names = "--stride",
              required = true,
              description = "A part ends at each multiple of this.")
          long stride,
      @Option(names = "--output-dir", required = true, description = "Where the parts go.")
          Path output) {
    if (stride < 1) {
      throw new ConfigException("--stride must be at least 1.");
    }
    StorageException.running(output, () -> LogFiles.split(files(), stride, output));
  }

  @Command(description = "Joins the folder's parts, and its blocks.log, into one log.")
  void merge(
      @Option(names = "--output-dir", required = true, description = "Where the new log goes.")
          Path output) {
    StorageException.running(
        output, () -> LogFiles.merge(folder, LogFiles.vacant(new FilePair(output, BlockLog.NAME))));
  }

  @Command(description = "Turns a pruned log into a plain one of the blocks that it has left.")
  void vacuum() {
    convert(framing());
  }

  @Command(description = "Rewrites the log in another layout.")
  void convert(
      @Option(names = "--to", required = true, description = "nodeos or blog.")
          EntryFraming framing) {
    rewrite(() -> LogWriter.copy(files(), LogFiles.rangeOf(files()), files(), framing));
  }

  @Command(
      name = "fork-db",
      description =
          "Writes a stopped node's reversible blocks to reversible/fork_db.dat, where nodeos looks"
              + " for them.")
  void forkDb(
      @Option(
              names = "--state-dir",
              description = "The node's state folder; state beside the blocks folder by default.")
          @Nullable Path state) {
    Path stateFolder = state != null ? state : folder.resolveSibling("state");
    rewrite(
        () ->
            System.out.println(
                "Wrote "
                    + ForkDbExport.write(new Folders(folder, folder, stateFolder, folder, folder))
                    + " reversible blocks for nodeos."));
  }

  private EntryFraming framing() {
    return LogHeader.of(files().log()).framing();
  }

  private void rewrite(StorageException.Task change) {
    if (!Files.isDirectory(folder)) {
      throw new StorageException(folder, "is no folder. Name the blocks folder with --blocks-dir.");
    }
    try (var _ = FolderLock.on(folder)) {
      StorageException.running(files().log(), change);
    }
  }
}
