package dev.nyala.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.blocklog.LogHeader;
import dev.nyala.blocklog.io.DurableFiles;
import dev.nyala.blocklog.io.LogLayout;
import dev.nyala.blocklog.io.StorageException;
import dev.nyala.chain.control.BlockFeed;
import dev.nyala.chainbase.StoreException;
import dev.nyala.config.ConfigException;
import dev.nyala.config.Manual;
import dev.nyala.config.Settings;
import dev.nyala.config.logging.Logging;
import dev.nyala.config.options.AppOptions;
import dev.nyala.config.options.ChainOptions;
import dev.nyala.node.history.HistoryServices;
import dev.nyala.node.setup.NodeSetup;
import dev.nyala.node.storage.Folders;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.genesis.Genesis;
import dev.nyala.protocol.genesis.GenesisJson;
import dev.nyala.protocol.json.JsonWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** {@code nyala} with nodeos's flags. */
public final class NodeCommand {
  /** nodeos's exit codes, of which it uses the last only for a missing config file. */
  private static final int OUT_OF_MEMORY = 1;

  private static final int OTHER_FAILURE = 254;
  static final int FAILED_TO_START = 255;

  private NodeCommand() {}

  public static int run(List<String> arguments) {
    Node node = null;
    try {
      Settings settings = Settings.read(arguments);
      if (printIfAsked(settings)) {
        return 0;
      }
      NodeSetup setup = NodeSetup.of(settings);
      HistoryServices.check(settings);
      Logging.apply(setup.logging());
      settings.warnings().forEach(log()::warn);
      leaveConfigToEdit(settings.configFile());
      node = new Node(setup, lifetimeBySignals(settings), Mode.ORDINARY);
      node.run();
      log().info("Nyala has stopped");
      return 0;
    } catch (RuntimeException | Error failure) {
      return report(failure, node != null && node.hasStarted());
    }
  }

  /** Errors that users can mend are shown without a stack trace. */
  public static int report(Throwable failure, boolean hadStarted) {
    switch (failure) {
      case ConfigException _, StorageException _, StoreException _, ChainException _ ->
          String.valueOf(failure.getMessage()).lines().forEach(log()::error);
      case BlockFeed.RefusedBlockException refused ->
          log()
              .error(
                  "In the block log, {}. Restore the log from a copy, or start from a later"
                      + " snapshot.",
                  refused.getMessage());
      case OutOfMemoryError _ ->
          log()
              .error(
                  "The heap is too small. Give it more, such as with NYALA_JAVA_OPTS=-Xmx8g, and"
                      + " start again.",
                  failure);
      default -> log().error("The node has failed. A plain restart is safe.", failure);
    }
    return failure instanceof OutOfMemoryError
        ? OUT_OF_MEMORY
        : hadStarted ? OTHER_FAILURE : FAILED_TO_START;
  }

  private static Lifetime lifetimeBySignals(Settings settings) {
    Lifetime lifetime = Lifetime.ofThisProcess();
    Signals.on(
        "HUP",
        () -> {
          try {
            Logging.apply(NodeSetup.logging(settings));
          } catch (ConfigException error) {
            log().error("Logging stays as it was: {}", error.getMessage());
          }
        });
    return lifetime;
  }

  private static boolean printIfAsked(Settings settings) {
    Optional<String> buildInfoFile = settings.get(AppOptions.EXTRACT_BUILD_INFO);
    Optional<String> genesisFile = settings.get(ChainOptions.EXTRACT_GENESIS_JSON);
    if (settings.get(AppOptions.HELP)) {
      System.out.println("Usage: nyala [OPTION...]     run a node, with nodeos's options");
      System.out.println(
          "       nyala COMMAND ...     one of "
              + String.join(", ", Main.commands())
              + "; each has --help");
      System.out.print(Manual.help());
    } else if (settings.get(AppOptions.VERSION) || settings.get(AppOptions.FULL_VERSION)) {
      System.out.println(settings.get(AppOptions.VERSION) ? Version.SHORT : Version.FULL);
    } else if (settings.get(AppOptions.PRINT_DEFAULT_CONFIG)) {
      System.out.print(Manual.defaultConfig());
    } else if (settings.get(AppOptions.PRINT_BUILD_INFO) || buildInfoFile.isPresent()) {
      emit(
          buildInfoFile,
          new JsonWriter()
                  .beginObject()
                  .field("version", Version.FULL)
                  .field("java", Runtime.version())
                  .field("os", System.getProperty("os.name"))
                  .field("arch", System.getProperty("os.arch"))
                  .endObject()
              + "\n");
    } else if (settings.get(ChainOptions.PRINT_GENESIS_JSON) || genesisFile.isPresent()) {
      emit(genesisFile, GenesisJson.format(loggedGenesis(settings)));
    } else {
      return false;
    }
    return true;
  }

  private static Genesis loggedGenesis(Settings settings) {
    Folders folders = Folders.of(settings);
    return folders
        .oldestBlockLog(NodeSetup.blockLog(settings).orElseGet(LogLayout.Single::new))
        .map(LogHeader::of)
        .orElseThrow(
            () ->
                new StorageException(
                    folders.blockLog(), "does not exist. Check data-dir and blocks-dir."))
        .genesis()
        .orElseThrow(
            () ->
                new StorageException(
                    folders.blockLog(),
                    "begins after block 1, and so holds no genesis state. Take it from the chain's publisher."));
  }

  private static void emit(Optional<String> file, String text) {
    file.map(Path::of)
        .ifPresentOrElse(
            path -> StorageException.running(path, () -> Files.writeString(path, text)),
            () -> System.out.print(text));
  }

  private static void leaveConfigToEdit(Path file) {
    try {
      if (!Files.exists(file)) {
        DurableFiles.replace(file, Manual.defaultConfig().getBytes(UTF_8));
      }
    } catch (IOException failure) {
      log().warn("Could not write a default {}: {}", file, failure.toString());
    }
  }

  /** Not a constant, so that printing the version does not wait for Logback. */
  private static Logger log() {
    return LoggerFactory.getLogger("default");
  }
}
