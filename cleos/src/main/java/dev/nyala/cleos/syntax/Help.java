package dev.nyala.cleos.syntax;

import java.util.List;
import java.util.StringJoiner;

/** What {@code --help} prints. */
final class Help {
  private static final int FIRST_COLUMN = 28;

  private Help() {}

  static String of(String path, Command command) {
    List<Command> children = command.children();
    var text = new StringBuilder(command.summary() + "\nUsage: " + path + " [OPTIONS]");
    command.positionals().forEach(positional -> text.append(' ').append(positional.synopsis()));
    text.append(children.isEmpty() ? "" : " SUBCOMMAND");
    if (!command.positionals().isEmpty()) {
      text.append("\n\nPositionals:");
      command
          .positionals()
          .forEach(positional -> text.append(row(positional.name(), positional.help())));
    }
    text.append("\n\nOptions:").append(row("-h,--help", "Print this help"));
    command.options().forEach(option -> text.append(row(option.synopsis(), option.help())));
    if (!children.isEmpty()) {
      text.append(row("--help-all", "Print the help of every subcommand too"))
          .append("\n\nSubcommands:");
      children.forEach(child -> text.append(row(child.name(), child.summary())));
    }
    return text.toString();
  }

  static String ofAll(String path, Command command) {
    var text = new StringJoiner("\n\n\n").add(of(path, command));
    command.children().forEach(child -> text.add(ofAll(path + " " + child.name(), child)));
    return text.toString();
  }

  private static String row(String name, String help) {
    int gap = FIRST_COLUMN - name.length();
    return "\n  " + name + (gap > 0 ? " ".repeat(gap) : "\n  " + " ".repeat(FIRST_COLUMN)) + help;
  }
}
