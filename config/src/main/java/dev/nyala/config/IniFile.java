package dev.nyala.config;

import dev.nyala.config.options.Option;
import dev.nyala.platform.files.UnicodeText;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads {@code config.ini}, as editors on any system save it. */
final class IniFile {
  /** A quoted value may hold a {@code #}; in any other it starts a comment. */
  private static final Pattern QUOTED = Pattern.compile("([\"'])(.*?)\\1\\s*(#.*)?");

  private IniFile() {}

  static OptionSource read(Path file, byte[] content) {
    var source = new OptionSource();
    List<String> lines =
        UnicodeText.decode(content)
            .lines()
            .map(line -> line.replace('\u00a0', ' ').strip())
            .toList();
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i);
      if (!line.isEmpty() && !line.startsWith("#") && !line.startsWith(";")) {
        readLine(source, file + " line " + (i + 1), line);
      }
    }
    return source;
  }

  private static void readLine(OptionSource source, String where, String line) {
    int equals = line.indexOf('=');
    if (equals < 0) {
      source.mistakes.add(where + ": expected 'option = value'. Start a comment with #.");
      return;
    }
    String name = line.substring(0, equals).strip();
    String rest = line.substring(equals + 1).strip();
    Matcher quoted = QUOTED.matcher(rest);
    String value = quoted.matches() ? quoted.group(2) : rest.replaceFirst("\\s*#.*", "");
    Option<?> option = OptionCatalog.named(name);
    if (option == null) {
      source.addUnknown(where, name);
    } else if (option.isCommandLineOnly()) {
      source.mistakes.add(
          where + ": " + name + " works only on the command line. Pass --" + name + " there.");

    } else {
      source.add(
          where, option, value.isEmpty() && option.arity() == Option.Arity.SWITCH ? "true" : value);
    }
  }
}
