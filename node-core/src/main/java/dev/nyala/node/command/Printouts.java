package dev.nyala.node.command;

import dev.nyala.blocklog.LogHeader;
import dev.nyala.blocklog.layout.LogLayout;
import dev.nyala.config.Manual;
import dev.nyala.config.Settings;
import dev.nyala.config.options.AppOptions;
import dev.nyala.config.options.ChainOptions;
import dev.nyala.node.ExitStatus;
import dev.nyala.node.setup.NodeSetup;
import dev.nyala.node.storage.Folders;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Version;
import dev.nyala.protocol.genesis.Genesis;
import dev.nyala.protocol.genesis.GenesisJson;
import dev.nyala.protocol.json.JsonWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalInt;

/** The flags that print something in place of running a node. */
final class Printouts {
  private Printouts() {}

  /** Gives the exit status, or nothing if no flag asks for a printout. */
  static OptionalInt printIfAsked(Settings settings) {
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
      return OptionalInt.of(ExitStatus.PRINTED_BUILD_INFO);
    } else if (settings.get(ChainOptions.PRINT_GENESIS_JSON) || genesisFile.isPresent()) {
      emit(genesisFile, GenesisJson.format(loggedGenesis(settings)));
    } else {
      return OptionalInt.empty();
    }
    return OptionalInt.of(ExitStatus.SUCCESS);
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
}
