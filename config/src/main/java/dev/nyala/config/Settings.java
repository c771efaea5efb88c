package dev.nyala.config;

import dev.nyala.config.options.AppOptions;
import dev.nyala.config.options.Option;
import dev.nyala.config.options.Plugin;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The value of every option: from the command line, or else {@code config.ini}, or else its
 * default. Lists add up.
 */
public final class Settings {
  private final Map<Option<?>, List<String>> given = new LinkedHashMap<>();
  private final List<String> warnings = new ArrayList<>();

  private final FileSystem files;

  private Settings(FileSystem files) {
    this.files = files;
  }

  /**
   * Reads the flags and the file that they lead to.
   *
   * @throws ConfigException with every mistake in both
   */
  public static Settings read(List<String> arguments) {
    return read(arguments, FileSystems.getDefault());
  }

  /** Reads the settings of a node whose paths lie in this file system. */
  public static Settings read(List<String> arguments, FileSystem files) {
    var settings = new Settings(files);
    OptionSource flags = Flags.read(arguments);
    settings.addBelow(flags);
    var mistakes = new ArrayList<>(flags.mistakes);
    Path file = settings.configFile();
    if (!settings.onlyPrints() && mistakes.isEmpty()) {
      settings.requireIfNamed(AppOptions.CONFIG);
    }
    if (!settings.onlyPrints() && Files.exists(file)) {
      OptionSource ini = IniFile.read(file, TextFiles.read(file));
      settings.addBelow(ini);
      mistakes.addAll(ini.mistakes);
    }
    if (!mistakes.isEmpty()) {
      throw new ConfigException(mistakes);
    }
    return settings;
  }

  private void addBelow(OptionSource source) {
    warnings.addAll(source.warnings);
    source.values.forEach(
        (option, values) ->
            given.merge(
                option,
                values,
                (higher, lower) ->
                    option.arity() == Option.Arity.MANY && !option.flagsReplaceFile()
                        ? Stream.concat(higher.stream(), lower.stream()).toList()
                        : higher));
  }

  /** A file of the config folder may be absent only under its default name. */
  public void requireIfNamed(Option<String> fileName) {
    Path file = configDir().resolve(get(fileName));
    if (!fileName.defaults().contains(get(fileName)) && !Files.exists(file)) {
      throw new MissingConfigException(file, fileName.name());
    }
  }

  private boolean onlyPrints() {
    return Stream.of(
            AppOptions.HELP,
            AppOptions.VERSION,
            AppOptions.FULL_VERSION,
            AppOptions.PRINT_DEFAULT_CONFIG)
        .anyMatch(this::get);
  }

  public <T> T get(Option<T> option) {
    return option.valueOf(given.getOrDefault(option, option.defaults()));
  }

  public int integer(Option<Long> option) {
    return (int) Math.min(get(option), Integer.MAX_VALUE);
  }

  public Duration millis(Option<Long> option) {
    return Duration.ofMillis(get(option));
  }

  public Duration seconds(Option<Long> option) {
    return Duration.ofSeconds(get(option));
  }

  public boolean isGiven(Option<?> option) {
    return given.containsKey(option);
  }

  public boolean has(Plugin plugin) {
    return get(AppOptions.PLUGIN).stream().anyMatch(named -> named.implies(plugin));
  }

  /** About options that are accepted and do nothing. */
  public List<String> warnings() {
    return Stream.concat(warnings.stream(), IdleOptions.warningsAbout(this).stream()).toList();
  }

  public Path dataDir() {
    return folder(AppOptions.DATA_DIR, "data");
  }

  public Path configDir() {
    return folder(AppOptions.CONFIG_DIR, "config");
  }

  public Path configFile() {
    return configDir().resolve(get(AppOptions.CONFIG));
  }

  /** A path that is relative to the working directory, unless it is absolute. */
  public Optional<Path> path(Option<Optional<String>> option) {
    return get(option).map(files::getPath);
  }

  /** A path that is relative to the data folder, unless it is absolute. */
  public Path inDataDir(Option<String> option) {
    return dataDir().resolve(get(option)).normalize();
  }

  private Path folder(Option<Optional<String>> option, String leaf) {
    String home =
        Objects.requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home"));
    return path(option)
        .orElse(files.getPath(home, ".local", "share", "eosio", "nodeos", leaf))
        .toAbsolutePath()
        .normalize();
  }

  /** Every option that has a value, in the form of {@code config.ini}, with keys hidden. */
  public String describe() {
    var text = new StringBuilder();
    for (Option<?> option : OptionCatalog.all()) {
      for (String value :
          option.isInert() ? List.<String>of() : given.getOrDefault(option, option.defaults())) {
        String canonical =
            option.type().read(value).orElseThrow() instanceof Boolean on ? on.toString() : value;
        text.append(option.name()).append(" = ").append(option.shown(canonical)).append('\n');
      }
    }
    return text.toString();
  }
}
