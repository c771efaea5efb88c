package dev.nyala.node.dev;

import dev.nyala.config.ConfigException;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Name;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Deploys the contract in a folder, and again whenever it is rebuilt. For one thread at a time. */
final class ContractWatch {
  static final Duration INTERVAL = Duration.ofMillis(200);

  private final Name account;
  private final Path folder;
  private List<String> lastSeen = List.of();
  private List<String> lastTried = List.of("never");

  private ContractWatch(Name account, Path folder) {
    this.account = account;
    this.folder = folder;
  }

  /** From {@code ACCOUNT=FOLDER}, or a folder that is named after its account. */
  static ContractWatch parse(String text) {
    Matcher named = Pattern.compile("([^/=]+)=(.+)").matcher(text);
    Path folder = Path.of(named.matches() ? named.group(2) : text).toAbsolutePath().normalize();
    if (!Files.isDirectory(folder)) {
      throw new ConfigException(
          "--contract: "
              + folder
              + " is no folder. Name the one that the .wasm and .abi files are built into.");
    }
    return new ContractWatch(
        DevCommand.account(
            "--contract", named.matches() ? named.group(1) : String.valueOf(folder.getFileName())),
        folder);
  }

  /**
   * Deploys once the files have changed and then stayed the same for one look, so that a compiler
   * has finished with them.
   */
  void look(Consumer<Consumer<DevChain>> steer, Terminal terminal) {
    List<String> seen = stamps();
    if (seen.equals(lastSeen) && !seen.equals(lastTried)) {
      steer.accept(dev -> deploy(dev, terminal));
    }
    lastSeen = seen;
  }

  /** A contract that cannot be deployed is reported, and the last good one stays. */
  void deploy(DevChain dev, Terminal terminal) {
    lastTried = stamps();
    try {
      Path module = Contract.moduleIn(folder, account);
      if (dev.deploy(account, Contract.read(module))) {
        terminal.say("Deployed " + module + " to " + account + ".");
      }
    } catch (StorageException | ChainException failure) {
      terminal.say("Could not deploy " + account + ": " + failure.getMessage());
    }
  }

  Name account() {
    return account;
  }

  private List<String> stamps() {
    File[] files =
        folder.toFile().listFiles((_, name) -> name.endsWith(".wasm") || name.endsWith(".abi"));
    return files == null
        ? List.of()
        : Stream.of(files)
            .map(file -> file + " " + file.length() + " " + file.lastModified())
            .sorted()
            .toList();
  }
}
