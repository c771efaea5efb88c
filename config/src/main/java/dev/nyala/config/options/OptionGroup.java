package dev.nyala.config.options;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Options that belong together, in the order in which they are declared. */
public final class OptionGroup {
  private final String title;
  private final List<Plugin> plugins;
  private final List<Option<?>> options = new ArrayList<>();

  OptionGroup(String title, Plugin... plugins) {
    this.title = title;
    this.plugins = List.of(plugins);
  }

  public String title() {
    return title;
  }

  /** The plugins under which nodeos lists these options. */
  public List<Plugin> plugins() {
    return plugins;
  }

  public List<Option<?>> options() {
    return List.copyOf(options);
  }

  Option<Boolean> flag(String name, String help) {
    return add(
        new Option<>(
            name,
            Option.Arity.SWITCH,
            ValueType.BOOL,
            List.of("false"),
            help,
            values -> ValueType.BOOL.read(values.getLast()).orElseThrow()));
  }

  <T> Option<T> value(String name, ValueType<T> type, Object byDefault, String help) {
    return add(
        new Option<>(
            name,
            Option.Arity.ONE,
            type,
            List.of(byDefault.toString()),
            help,
            values -> type.read(values.getLast()).orElseThrow()));
  }

  <T> Option<Optional<T>> optional(String name, ValueType<T> type, String help) {
    return add(
        new Option<>(
            name,
            Option.Arity.ONE,
            type,
            List.of(),
            help,
            values -> values.isEmpty() ? Optional.empty() : type.read(values.getLast())));
  }

  <T> Option<List<T>> list(String name, ValueType<T> type, String help, String... defaults) {
    return add(
        new Option<>(
            name,
            Option.Arity.MANY,
            type,
            List.of(defaults),
            help,
            values -> values.stream().map(value -> type.read(value).orElseThrow()).toList()));
  }

  /**
   * An option of nodeos that has no meaning here. It is accepted, with a line that gives the
   * reason.
   */
  void inert(String name, String reason) {
    list(name, ValueType.TEXT, reason).makeInert();
  }

  private <T> Option<T> add(Option<T> option) {
    options.add(option);
    return option;
  }
}
