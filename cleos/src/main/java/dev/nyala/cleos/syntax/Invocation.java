package dev.nyala.cleos.syntax;

import dev.nyala.cleos.session.Arguments;
import dev.nyala.cleos.session.Session;
import dev.nyala.cleos.session.Terminal;
import dev.nyala.cleos.session.UsageException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Reads a command line by cleos's grammar, which no Java library has: an option that takes several
 * values, or perhaps one, leaves as many words as the command's required positionals still need.
 */
public final class Invocation {
  private final Command root;
  private final Deque<String> words;
  private final StringJoiner path = new StringJoiner(" ");
  private final Arguments global = new Arguments();
  private Arguments arguments = global;
  private Command command;
  private List<Command> children = List.of();
  private Deque<Parameter> positionals = new ArrayDeque<>();
  private boolean optionsHaveEnded;

  public Invocation(Command root, List<String> words) {
    this.root = root;
    this.words = new ArrayDeque<>(words);
    command = root;
  }

  /** Runs the command that is named, or prints its help. Returns the exit status. */
  public int run(Terminal terminal) {
    enter(root);
    while (!words.isEmpty()) {
      String word = words.pop();
      if (!isOption(word)) {
        readPositional(word);
      } else if (word.equals("--")) {
        optionsHaveEnded = true;
      } else if (word.equals("-h") || word.equals("--help") || word.equals("--help-all")) {
        terminal.print(word.equals("--help-all") ? Help.ofAll(path.toString(), command) : help());
        return 0;
      } else {
        readOption(word);
      }
    }
    Consumer<Session> work =
        command
            .work()
            .orElseThrow(() -> UsageException.Kind.MISSING.because("A subcommand is required"));
    if (missingPositionals() > 0) {
      throw UsageException.Kind.MISSING.because(positionals.getFirst().name() + " is required");
    }
    var session = new Session(terminal, global, arguments);
    work.accept(session);
    return session.status();
  }

  /** For the command that has been reached. */
  public String help() {
    return Help.of(path.toString(), command);
  }

  /** The options before the command. */
  public Arguments global() {
    return global;
  }

  private void enter(Command next) {
    command = next;
    path.add(next.name());
    children = next.children();
    positionals = new ArrayDeque<>(next.positionals());
  }

  /** A negative amount is a value, and so is a memo such as "-- thanks". */
  private boolean isOption(String word) {
    if (optionsHaveEnded || word.length() < 2 || word.charAt(0) != '-') {
      return false;
    }
    return word.startsWith("--")
        ? word.length() == 2 || beginsAName(word.charAt(2))
        : beginsAName(word.charAt(1)) && !Character.isDigit(word.charAt(1));
  }

  private static boolean beginsAName(char letter) {
    return "-! \n".indexOf(letter) < 0;
  }

  private Optional<Command> child(String word) {
    return children.stream().filter(child -> child.name().equals(word)).findFirst();
  }

  private void readPositional(String word) {
    Optional<Command> child = child(word);
    if (child.isPresent()) {
      arguments = new Arguments();
      enter(child.get());
    } else if (!positionals.isEmpty()) {
      Parameter positional = positionals.getFirst();
      add(positional, word);
      if (positional.kind() != Parameter.Kind.REMAINING_POSITIONALS) {
        positionals.pop();
      }
    } else if (children.isEmpty()) {
      throw UsageException.Kind.UNEXPECTED.because("This argument was not expected: " + word);
    } else {
      throw UsageException.Kind.MISSING.because(
          "A subcommand is required, and '" + word + "' is none");
    }
  }

  /** Reads --name, --name=VALUE, -n, -nVALUE, or several one-letter flags in one word. */
  private void readOption(String word) {
    boolean isLong = word.startsWith("--");
    int equals = word.indexOf('=');
    int nameEnd = !isLong ? 2 : equals < 0 ? word.length() : equals;
    Parameter option = optionNamed(word.substring(0, nameEnd));
    if (nameEnd == word.length()) {
      readFirstValue(option);
    } else if (!isLong && option.kind() == Parameter.Kind.FLAG) {
      arguments.add(option.name(), "");
      words.push("-" + word.substring(nameEnd));
    } else {
      add(option, word.substring(isLong ? nameEnd + 1 : nameEnd));
    }
    while (option.kind() == Parameter.Kind.VALUES && hasSpareWord()) {
      add(option, words.pop());
    }
  }

  private void readFirstValue(Parameter option) {
    if (option.kind() == Parameter.Kind.FLAG
        || (option.kind() == Parameter.Kind.OPTIONAL_VALUE && !hasSpareWord())) {
      arguments.add(option.name(), "");
    } else if (words.isEmpty()) {
      throw UsageException.Kind.MISSING_VALUE.because(option.name() + " needs a value");
    } else {
      add(option, words.pop());
    }
  }

  /** Several values may also come as one word, [a,b]. */
  private void add(Parameter parameter, String value) {
    // The JVM has put that letter for each byte that it could not decode.
    if (value.indexOf('\ufffd') >= 0) {
      throw UsageException.Kind.BAD_VALUE.because(
          parameter.name()
              + " is not UTF-8, or has the letter U+FFFD. Save the script as UTF-8; in JSON, write that letter as \\ufffd.");
    }
    if (parameter.takesSeveral() && value.startsWith("[") && value.endsWith("]")) {
      Stream.of(value.substring(1, value.length() - 1).split(","))
          .filter(each -> !each.isEmpty())
          .forEach(each -> arguments.add(parameter.name(), each));
    } else {
      arguments.add(parameter.name(), value);
    }
    if (parameter.kind() == Parameter.Kind.FLAG) {
      var _ = arguments.flag(parameter.name()); // A mistake must show before anything is sent.
    }
  }

  private Parameter optionNamed(String spelling) {
    return command
        .optionNamed(spelling)
        .orElseThrow(
            () ->
                UsageException.Kind.UNEXPECTED.because(
                    root.optionNamed(spelling).isPresent()
                        ? spelling + " goes before the command, right after cleos"
                        : "This option was not expected: " + spelling));
  }

  private boolean hasSpareWord() {
    return words.size() > missingPositionals()
        && !isOption(words.getFirst())
        && child(words.getFirst()).isEmpty();
  }

  private long missingPositionals() {
    return positionals.stream()
        .filter(each -> each.isRequired() && !arguments.has(each.name()))
        .count();
  }
}
