package dev.nyala.config;

import dev.nyala.config.options.Option;
import dev.nyala.config.options.OptionGroup;
import dev.nyala.config.options.Plugin;
import java.util.List;

/**
 * The help, the default {@code config.ini} and the reference page, all from the options'
 * declarations.
 */
public final class Manual {
  private static final int WIDTH = 100;

  private Manual() {}

  public static String help() {
    var text = new StringBuilder();
    for (OptionGroup group : OptionCatalog.GROUPS) {
      text.append('\n').append(headingOf(group)).append(":\n");
      for (Option<?> option : group.options()) {
        text.append("  ")
            .append(flagsOf(option))
            .append(option.arity() == Option.Arity.SWITCH ? "" : " arg");
        text.append(defaultOf(option).isEmpty() ? "" : " (=" + defaultOf(option) + ")")
            .append('\n')
            .append(wrap("      ", explain(option)));
      }
    }
    return text.toString();
  }

  public static String defaultConfig() {
    var text = new StringBuilder();
    for (Option<?> option : OptionCatalog.all()) {
      if (!option.isCommandLineOnly() && !option.isInert()) {
        text.append(wrap("# ", explain(option)))
            .append("# ")
            .append(option.name())
            .append(" = ")
            .append(option.isSecret() ? "" : String.join(" ", option.defaults()))
            .append("\n\n");
      }
    }
    return text.toString();
  }

  public static String referencePage() {
    var text =
        new StringBuilder(
            """
            # Options

            Generated from the declarations in `dev.nyala.config.options`.

            Each option is a flag (`--name value`) or a line of `config.ini` (`name = value`). A flag wins over the file, and lists add up.
            """);
    for (OptionGroup group : OptionCatalog.GROUPS) {
      text.append("\n## ")
          .append(group.title())
          .append("\n\n| Option | Default | Meaning |\n|---|---|---|\n");
      for (Option<?> option : group.options()) {
        String byDefault = defaultOf(option).isEmpty() ? "" : "`" + defaultOf(option) + "`";
        text.append("| `")
            .append(flagsOf(option))
            .append("` | ")
            .append(byDefault)
            .append(" | ")
            .append(explain(option))
            .append(" |\n");
      }
    }
    text.append(
        """

        ## Plugins

        A plugin is a name that switches a part of the node on.

        | Plugin | Effect |
        |---|---|
        """);
    for (Plugin plugin : Plugin.values()) {
      text.append("| `")
          .append(plugin.wireName())
          .append("` | ")
          .append(plugin.effect())
          .append(" |\n");
    }
    return text.toString();
  }

  private static String headingOf(OptionGroup group) {
    List<String> plugins = group.plugins().stream().map(Plugin::wireName).toList();
    return group.title()
        + " Options"
        + (plugins.isEmpty() ? "" : " for " + String.join(", ", plugins));
  }

  private static String flagsOf(Option<?> option) {
    return "--" + option.name() + (option.letter() == 0 ? "" : ", -" + option.letter());
  }

  private static String defaultOf(Option<?> option) {
    return option.arity() == Option.Arity.SWITCH || option.isSecret()
        ? ""
        : String.join(" ", option.defaults());
  }

  private static String explain(Option<?> option) {
    if (option.isInert()) {
      return "No effect. " + option.help();
    }
    return option.help()
        + (option.arity() == Option.Arity.MANY ? " May be repeated." : "")
        + (option.isCommandLineOnly() ? " Command line only." : "");
  }

  private static String wrap(String prefix, String prose) {
    return prose.replaceAll("(.{1," + (WIDTH - prefix.length()) + "})(?: +|$)", prefix + "$1\n");
  }
}
