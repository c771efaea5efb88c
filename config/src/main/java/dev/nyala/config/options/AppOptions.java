package dev.nyala.config.options;

import static dev.nyala.config.options.ValueType.PATH;

import java.util.List;
import java.util.Optional;

/** Where the node finds its files, and what it does instead of starting. */
public final class AppOptions {
  public static final OptionGroup GROUP = new OptionGroup("Application");
  public static final String DEFAULT_CONFIG = "config.ini";

  public static final Option<List<Plugin>> PLUGIN =
      GROUP
          .list(
              "plugin",
              new ValueType<>("the name of a plugin", Plugin::named),
              "A part of the node to switch on.")
          .severalToALine();
  public static final Option<Boolean> HELP =
      GROUP.flag("help", "Print this help and exit.").orLetter('h').commandLineOnly();
  public static final Option<Boolean> VERSION =
      GROUP.flag("version", "Print the version and exit.").orLetter('v').commandLineOnly();
  public static final Option<Boolean> FULL_VERSION =
      GROUP
          .flag("full-version", "Print the version with that of the protocol, and exit.")
          .commandLineOnly();
  public static final Option<Boolean> PRINT_DEFAULT_CONFIG =
      GROUP
          .flag(
              "print-default-config",
              "Print a config.ini with every option as a comment, and exit.")
          .commandLineOnly();
  public static final Option<Boolean> PRINT_BUILD_INFO =
      GROUP
          .flag("print-build-info", "Print the version and the Java runtime as JSON, and exit.")
          .commandLineOnly();
  public static final Option<Optional<String>> EXTRACT_BUILD_INFO =
      GROUP
          .optional("extract-build-info", PATH, "Write the same to this file, and exit.")
          .commandLineOnly();
  public static final Option<Optional<String>> DATA_DIR =
      GROUP
          .optional(
              "data-dir",
              PATH,
              "The folder for blocks and state; by default ~/.local/share/eosio/nodeos/data.")
          .orLetter('d')
          .commandLineOnly();
  public static final Option<Optional<String>> CONFIG_DIR =
      GROUP
          .optional(
              "config-dir",
              PATH,
              "The folder with config.ini; by default ~/.local/share/eosio/nodeos/config.")
          .commandLineOnly();
  public static final Option<String> CONFIG =
      GROUP
          .value("config", PATH, DEFAULT_CONFIG, "The options file, in the config folder.")
          .orLetter('c')
          .commandLineOnly();
  public static final Option<String> LOGCONF =
      GROUP
          .value(
              "logconf",
              PATH,
              "logging.json",
              "The logging file, in the config folder. SIGHUP reads it again.")
          .orLetter('l')
          .commandLineOnly();

  private AppOptions() {}
}
