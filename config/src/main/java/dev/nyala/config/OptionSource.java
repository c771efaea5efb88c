package dev.nyala.config;

import dev.nyala.config.options.AppOptions;
import dev.nyala.config.options.Option;
import dev.nyala.config.options.Plugin;
import dev.nyala.config.options.RemovedOptions;
import dev.nyala.protocol.crypto.Secrets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The values that one place gives, with what was wrong or worth a warning there. */
final class OptionSource {
  /** Longer than any option, so that a key which lost its option's name is not shown. */
  private static final Pattern NAME_LIKE = Pattern.compile("[-A-Za-z0-9_.]{1,49}|[-a-z0-9]+");

  /** What templates put where the operator has to fill something in. */
  private static final Pattern PLACEHOLDER = Pattern.compile("<[\\w -]+>|YOUR_[A-Z_]+");

  private static final int MAX_SHOWN_LENGTH = 100;

  final Map<Option<?>, List<String>> values = new LinkedHashMap<>();
  final List<String> mistakes = new ArrayList<>();
  final List<String> warnings = new ArrayList<>();

  void add(String where, Option<?> option, String text) {
    if (option.isInert()) {
      warnings.add(where + ": " + option.name() + " has no effect. " + option.help());
    }
    for (String value : option.splitsWords() ? text.split("[\\s,]+", -1) : new String[] {text}) {
      addOne(where, option, value);
    }
  }

  private void addOne(String where, Option<?> option, String value) {
    Matcher placeholder = PLACEHOLDER.matcher(value);
    boolean isUnreadable = option.type().read(value).isEmpty();
    if (option.arity() == Option.Arity.MANY && value.isEmpty()) {
      values.computeIfAbsent(option, _ -> new ArrayList<>());
    } else if (placeholder.matches() || (isUnreadable && placeholder.find(0))) {
      mistakes.add(
          where
              + ": "
              + option.name()
              + " still holds the placeholder "
              + withoutKeys(placeholder.group())
              + ". Put your own value in its place.");
    } else if (isUnreadable) {
      String hint =
          option.equals(AppOptions.PLUGIN)
              ? ". Did you mean " + Spelling.nearest(value, Plugin.names()) + "?"
              : ".";
      mistakes.add(
          where
              + ": "
              + option.name()
              + " expects "
              + option.type().expected()
              + ", not '"
              + option.shown(withoutKeys(value))
              + "'"
              + hint);
    } else {
      List<String> given = values.computeIfAbsent(option, _ -> new ArrayList<>());
      if (option.arity() != Option.Arity.MANY
          && !given.isEmpty()
          && !option.type().read(given.getLast()).equals(option.type().read(value))) {
        mistakes.add(
            where + ": " + option.name() + " takes one value and has been given two. Remove one.");
      }
      given.add(value);
    }
  }

  void addUnknown(String where, String name) {
    String advice = RemovedOptions.adviceFor(name);
    if (advice != null) {
      warnings.add(where + ": " + name + " was removed from nodeos and is ignored. " + advice);
    } else if (NAME_LIKE.matcher(name).matches()) {
      mistakes.add(
          where
              + ": there is no option "
              + name
              + ". Did you mean "
              + Spelling.nearest(name, OptionCatalog.names())
              + "?");
    } else {
      mistakes.add(where + ": this is no option's name.");
    }
  }

  /** A private key may have been pasted into the wrong option. */
  private static String withoutKeys(String value) {
    String masked = Secrets.hiddenIn(value);
    return masked.substring(0, Math.min(masked.length(), MAX_SHOWN_LENGTH));
  }
}
