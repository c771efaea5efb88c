package dev.nyala.config;

import dev.nyala.config.options.Option;
import dev.nyala.config.options.RemovedOptions;
import dev.nyala.config.options.ValueType;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a command line as nodeos does. */
final class Flags {
  private static final String WHERE = "command line";

  private Flags() {}

  static OptionSource read(List<String> arguments) {
    var source = new OptionSource();
    var words = new ArrayDeque<>(arguments);
    while (!words.isEmpty()) {
      String word = words.remove();
      if (!isFlag(word)) {
        source.mistakes.add(
            WHERE
                + ": argument "
                + (arguments.size() - words.size())
                + " belongs to no option. See --help.");
        continue;
      }
      int cut = word.startsWith("--") ? word.indexOf('=') : word.length() > 2 ? 2 : -1;
      String flag = cut < 0 ? word : word.substring(0, cut);
      String attached = cut < 0 ? null : word.substring(word.startsWith("--") ? cut + 1 : cut);
      Option<?> option =
          RemovedOptions.adviceFor(flag.substring(2)) == null ? OptionCatalog.forFlag(flag) : null;
      if (option == null) {
        source.addUnknown(WHERE, flag.replaceFirst("^-+", ""));
        while (attached == null && hasValue(words)) {
          words.remove();
        }
      } else if (option.arity() == Option.Arity.SWITCH
          && attached != null
          && !word.startsWith("--")) {
        source.add(WHERE, option, "true");
        words.addFirst("-" + attached);
      } else {
        readValues(source, option, attached, words);
      }
    }
    return source;
  }

  private static void readValues(
      OptionSource source, Option<?> option, @Nullable String attached, Deque<String> words) {
    if (attached != null) {
      source.add(WHERE, option, attached);
    } else if (option.arity() == Option.Arity.SWITCH) {
      source.add(
          WHERE,
          option,
          hasValue(words) && ValueType.BOOL.read(words.element()).isPresent()
              ? words.remove()
              : "true");
    } else if (!hasValue(words)) {
      source.mistakes.add(
          WHERE + ": " + option.name() + " needs a value: " + option.type().expected() + ".");
    } else {
      do {
        source.add(WHERE, option, words.remove());
      } while (option.arity() == Option.Arity.MANY && hasValue(words));
    }
  }

  private static boolean hasValue(Deque<String> words) {
    return !words.isEmpty() && !isFlag(words.element());
  }

  private static boolean isFlag(String word) {
    return word.length() > 1 && word.charAt(0) == '-' && !Character.isDigit(word.charAt(1));
  }
}
