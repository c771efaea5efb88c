package dev.nyala.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.chain.control.BlockFeed;
import dev.nyala.chainbase.StoreException;
import dev.nyala.config.ConfigException;
import dev.nyala.config.Manual;
import dev.nyala.config.Settings;
import dev.nyala.config.logging.Logging;
import dev.nyala.node.setup.NodeSetup;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.UnsupportedException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs a node as the whole process, and gives its exit code. */
public final class NodeCommand {
  /** nodeos's exit codes, of which it uses the last only for a missing config file. */
  private static final int OTHER_FAILURE = 254;

  static final int FAILED_TO_START = 255;

  private static final Pattern DISK_FULL =
      Pattern.compile("No space left on device|quota exceeded");

  private NodeCommand() {}

  public static int run(Settings settings) {
    Node node = null;
    try {
      NodeSetup setup = NodeSetup.of(settings);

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
    OutOfMemory.exitIfCauseOf(failure);
    switch (failure) {
      case ConfigException _, StorageException _, StoreException _, ChainException _ ->
          String.valueOf(failure.getMessage()).lines().forEach(log()::error);
      case BlockFeed.RefusedBlockException refused
          when refused.error() instanceof UnsupportedException ->
          log().error("In the block log, {}. Run a release that has it.", refused.getMessage());
      case BlockFeed.RefusedBlockException refused ->
          log()
              .error(
                  "In the block log, {}. Restore the log from a copy, or start from a later"
                      + " snapshot.",
                  refused.getMessage());
      default -> log().error("The node has failed. A plain restart is safe.", failure);
    }
    if (isDiskFull(failure)) {
      log().error("The disk is full. Free some space and start again. Nothing is lost.");
      // Not a refused start, so that a service manager keeps trying until there is room.
      return OTHER_FAILURE;
    }
    return hadStarted ? OTHER_FAILURE : FAILED_TO_START;
  }

  /** Java has no type for it, only the system's words. */
  private static boolean isDiskFull(@Nullable Throwable failure) {
    return failure != null
        && (DISK_FULL.matcher(String.valueOf(failure.getMessage())).find()
            || isDiskFull(failure.getCause()));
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
