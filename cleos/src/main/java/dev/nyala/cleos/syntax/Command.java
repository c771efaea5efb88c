package dev.nyala.cleos.syntax;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.cleos.session.Session;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A command with its parameters, or a group of commands, which is built only when it is named. */
public final class Command {
  private final String name;
  private final String summary;
  private final Supplier<List<Command>> children;
  private final List<Parameter> parameters = new ArrayList<>();
  private @Nullable Consumer<Session> work;

  private Command(String name, String summary, Supplier<List<Command>> children) {
    this.name = name;
    this.summary = summary;
    this.children = children;
  }

  public static Command group(String name, String summary, Supplier<List<Command>> children) {
    return new Command(name, summary, children);
  }

  public static Command of(String name, String summary, Consumer<Session> work) {
    var command = new Command(name, summary, List::of);
    command.work = work;
    return command;
  }

  @CanIgnoreReturnValue
  public Command required(String positional, String help) {
    return add(Parameter.Kind.REQUIRED_POSITIONAL, positional, help);
  }

  @CanIgnoreReturnValue
  public Command optional(String positional, String help) {
    return add(Parameter.Kind.OPTIONAL_POSITIONAL, positional, help);
  }

  @CanIgnoreReturnValue
  public Command remaining(String positional, String help) {
    return add(Parameter.Kind.REMAINING_POSITIONALS, positional, help);
  }

  /** An option's names are written as {@code -j,--json}. */
  @CanIgnoreReturnValue
  public Command flag(String names, String help) {
    return add(Parameter.Kind.FLAG, names, help);
  }

  @CanIgnoreReturnValue
  public Command option(String names, String help) {
    return add(Parameter.Kind.VALUE, names, help);
  }

  /** An option whose value may be left out. */
  @CanIgnoreReturnValue
  public Command optionOrFlag(String names, String help) {
    return add(Parameter.Kind.OPTIONAL_VALUE, names, help);
  }

  /** An option that takes one value or more. */
  @CanIgnoreReturnValue
  public Command options(String names, String help) {
    return add(Parameter.Kind.VALUES, names, help);
  }

  String name() {
    return name;
  }

  String summary() {
    return summary;
  }

  List<Command> children() {
    return children.get();
  }

  /** Empty for a group. */
  Optional<Consumer<Session>> work() {
    return Optional.ofNullable(work);
  }

  List<Parameter> options() {
    return parameters.stream().filter(Parameter::isOption).toList();
  }

  List<Parameter> positionals() {
    return parameters.stream().filter(parameter -> !parameter.isOption()).toList();
  }

  Optional<Parameter> optionNamed(String spelling) {
    return options().stream().filter(option -> option.names().contains(spelling)).findFirst();
  }

  private Command add(Parameter.Kind kind, String names, String help) {
    parameters.add(new Parameter(kind, List.of(names.split(",", -1)), help));
    return this;
  }
}
