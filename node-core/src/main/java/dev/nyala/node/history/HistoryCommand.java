package dev.nyala.node.history;

import dev.nyala.blocklog.layout.BlockRange;
import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.config.ConfigException;
import dev.nyala.node.progress.Progress;
import dev.nyala.node.storage.FolderLock;
import dev.nyala.platform.files.StorageException;
import dev.nyala.statehistory.log.LogVerifier;
import dev.nyala.statehistory.ship.LogKind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicLong;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** Checks the state-history logs. */
@Command(
    name = "history",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    description = "Checks state-history logs.")
public final class HistoryCommand {
  /** All are counted, but a ruined log would fill the terminal. */
  private static final int MAX_PROBLEMS_SHOWN = 100;

  @Option(
      names = "--state-history-dir",
      scope = ScopeType.INHERIT,
      description = "The folder with the logs; state-history by default.")
  private Path folder = Path.of("state-history");

  @Option(
      names = "--state-history-retained-dir",
      scope = ScopeType.INHERIT,
      description = "The folder of their finished files, if they are split; retained by default.")
  private Path retained = Path.of("retained");

  @Command(
      description =
          "Checks that each entry is whole, inflates, and is where the index says. Exits with 1 if"
              + " one is not.")
  int verify(
      @Option(
              names = {"--first", "-f"},
              defaultValue = "1",
              description = "The first block.")
          long first,
      @Option(
              names = {"--last", "-l"},
              defaultValue = "4294967295",
              description = "The last block.")
          long last,
      @Option(
              names = "--rebuild-indices",
              description =
                  "First make every index anew and repair the tails. The node must be stopped.")
          boolean rebuild) {
    if (first < 0 || first > last || last > 0xffff_ffffL) {
      throw new ConfigException("Give --first and --last as block numbers, the lower one first.");
    }
    var layout = new LogLayout.Split(1, Long.MAX_VALUE, folder.resolve(retained), null);
    boolean found = false;
    long problems = 0;
    for (LogKind kind : LogKind.values()) {
      var verifier = new LogVerifier(folder, kind.fileName(), layout);
      if (Files.isDirectory(folder) && StorageException.getting(folder, verifier::exists)) {
        found = true;
        problems +=
            StorageException.getting(
                folder,
                () -> check(verifier, kind.fileName(), new BlockRange(first, last + 1), rebuild));
      }
    }
    if (!found) {
      throw new StorageException(folder, "holds no state-history logs. Check --state-history-dir.");
    }
    if (problems > 0) {
      System.err.println(
          "Mend an index or a tail with --rebuild-indices. To write a damaged entry again, start"
              + " the node from a snapshot before its block, or with --replay-blockchain.");
    }
    return problems == 0 ? 0 : 1;
  }

  private long check(LogVerifier verifier, String name, BlockRange wanted, boolean rebuild)
      throws IOException {
    if (rebuild) {
      try (var _ = FolderLock.on(folder)) {
        verifier.rebuildIndices();
      }
    }
    var findings = new Findings();
    LogVerifier.Report report;
    try (var _ =
        Progress.ofBlocks(
            name,
            Math.min(verifier.indexedBlocks(), wanted.end() - wanted.begin()),
            findings.blocks::get)) {
      report = verifier.verify(wanted, findings);
    }
    System.out.println(
        name
            + ": checked "
            + report.checked()
            + (report.problems() == 0 ? ", all sound." : "; problems: " + report.problems() + "."));
    return report.problems();
  }

  private static final class Findings implements LogVerifier.Observer {
    private final AtomicLong blocks = new AtomicLong();
    private long problems;

    @Override
    public void onProblem(String description) {
      if (++problems <= MAX_PROBLEMS_SHOWN) {
        System.out.println(description);
      }
    }

    @Override
    public void onBlock(long blockNum) {
      blocks.incrementAndGet();
    }
  }
}
