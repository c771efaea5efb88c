package dev.nyala.node.tools;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.chain.control.ChainStart;
import dev.nyala.chain.snapshot.SnapshotInput;
import dev.nyala.chain.snapshot.SnapshotReader;
import dev.nyala.config.Settings;
import dev.nyala.node.setup.NodeSetup;
import dev.nyala.node.storage.DataFolder;
import dev.nyala.protocol.json.JsonWriter;
import java.io.BufferedOutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ScopeType;

/** Looks into snapshots, and loads them. */
@Command(
    name = "snapshot",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    description = "Reads or imports a snapshot, which may be a .zst, .gz or .tar.gz file.")
public final class SnapshotCommand {
  @Command(description = "Prints the snapshot's version, chain and block as JSON.")
  void info(@Parameters(paramLabel = "FILE") Path file) {
    System.out.println(describe(file));
  }

  @Command(
      name = "to-json",
      description = "Prints that line, then one line of JSON for each row of state.")
  void toJson(@Parameters(paramLabel = "FILE") Path file) {
    var out = new PrintStream(new BufferedOutputStream(System.out, 1 << 16), false, UTF_8);
    try (var input = SnapshotInput.open(file)) {
      out.println(describe(file));
      SnapshotReader.load(input, new RowLines(out));
    } finally {
      out.flush();
    }
  }

  @Command(
      name = "import",
      description = "Loads the snapshot as a node's state, and exits.",
      modelTransformer = NodeFlags.class)
  void importInto(
      @Parameters(index = "0", paramLabel = "FILE") Path file,
      @Parameters(index = "1..*", paramLabel = "NODE_OPTION", description = "Such as --data-dir.")
          String @Nullable [] flags) {
    var arguments = new ArrayList<>(NodeFlags.listOf(flags));
    arguments.add("--snapshot=" + file);
    try (var folder =
        DataFolder.open(
            NodeSetup.of(Settings.read(arguments)),
            DataFolder.lmdb(Runnable::run),
            new CompletableFuture<>())) {
      System.out.println(
          "Imported "
              + ChainStart.of(folder.storage().database()).orElseThrow().block()
              + " into "
              + folder.folders().database());
    }
  }

  private static JsonWriter describe(Path file) {
    try (var input = SnapshotInput.open(file)) {
      SnapshotReader.Contents contents = SnapshotReader.describe(input);
      return new JsonWriter()
          .beginObject()
          .field("version", contents.version())
          .field("chain_id", contents.chainId())
          .field("head_block_id", contents.block().id())
          .field("head_block_num", contents.block().blockNum())
          .field("head_block_time", contents.block().timestamp())
          .endObject();
    }
  }
}
