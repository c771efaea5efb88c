package dev.nyala.httpapi.history;

import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.json.Json;
import dev.nyala.statehistory.actions.ActionSearch;
import dev.nyala.statehistory.search.Query;
import dev.nyala.statehistory.search.Term;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.time.temporal.TemporalAccessor;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Turns the parameters of Hyperion's {@code get_actions} into a search. As there, a name that it
 * does not know is ignored; a filter that it knows and cannot apply is refused.
 */
final class SearchParameters {
  private static final int DEFAULT_LIMIT = 10;
  private static final int MAX_LIMIT = 1_000;
  private static final int MAX_SKIP = 10_000;
  private static final int DEFAULT_COUNT = 10_000;

  /** As much as a URL holds. A body could bring a million values, each with a walk of its own. */
  private static final int MAX_CHARACTERS = 4_096;

  /** Each is read whole. */
  private static final int MAX_TRANSACTIONS = 64;

  private static final Map<String, Function<Name, Term>> NAMES =
      Map.of(
          "act.account", Term::contract,
          "act.name", Term::action,
          "receipts.receiver", Term::receiver,
          "notified", Term::receiver,
          "act.authorization.actor", Term::actor,
          "act.authorization.permission", Term::permission);

  private static final Pattern DATA_FIELD =
      Pattern.compile("(?:act\\.data|data|@?(?!act\\.|receipts\\.)([a-z1-5]{1,12}))\\.(\\w+)");

  private static final Set<String> UNSUPPORTED =
      Set.of(
          "block_id",
          "producer",
          "@timestamp",
          "action_ordinal",
          "creator_action_ordinal",
          "cpu_usage_us",
          "net_usage_words",
          "sortedBy",
          "match_fuzziness",
          "match_operator",
          "transfer.amount",
          "@transfer.amount");

  private final ActionSearch search;
  private final Map<String, String> given = new LinkedHashMap<>();
  private final List<Query> required = new ArrayList<>();
  private final List<Query> excluded = new ArrayList<>();
  private long least;
  private long greatest = Long.MAX_VALUE;

  /** A parameter that is left empty counts as absent. */
  SearchParameters(Json parameters, ActionSearch search) {
    this.search = search;
    parameters.fields().forEach((name, value) -> given.put(name, value.text()));
    given.values().removeIf(String::isEmpty);
    if (Stream.concat(given.keySet().stream(), given.values().stream())
            .mapToLong(String::length)
            .sum()
        > MAX_CHARACTERS) {
      throw invalid(
          "parameters", "they have over " + MAX_CHARACTERS + " characters; split the search");
    }
  }

  boolean isOn(String flag) {
    return !Set.of("false", "0").contains(given.getOrDefault(flag, "false"));
  }

  ActionSearch.Request request() {
    boolean ascending =
        switch (given.getOrDefault("sort", "desc")) {
          case "asc", "1" -> true;
          case "desc", "-1" -> false;
          default -> throw invalid("sort", "give asc or desc");
        };
    given.forEach(this::apply);
    if (given.containsKey("cursor")) {
      long next = number("cursor", 0, 0, Long.MAX_VALUE);
      narrow(ascending ? next : 0, ascending ? Long.MAX_VALUE : next);
    }
    long countUpTo =
        switch (given.getOrDefault("track", "")) {
          case "true" -> Long.MAX_VALUE;
          case "false" -> 0;
          default -> number("track", DEFAULT_COUNT, 1, Long.MAX_VALUE);
        };
    return new ActionSearch.Request(
        new Query.AllOf(required, excluded),
        least,
        greatest,
        ascending,
        number("skip", 0, 0, MAX_SKIP),
        (int) number("limit", DEFAULT_LIMIT, 1, MAX_LIMIT),
        countUpTo,
        given.containsKey("track"));
  }

  private void apply(String name, String value) {
    switch (name) {
      case "account" ->
          choose(
              value,
              each ->
                  new Query.AnyOf(
                      List.of(
                          has(Term.receiver(name(name, each))),
                          has(Term.actor(name(name, each))))));
      case "filter" -> choose(value, SearchParameters::contractAndAction);
      case "trx_id" -> {
        if (value.split(",", -1).length > MAX_TRANSACTIONS) {
          throw invalid(name, "give at most " + MAX_TRANSACTIONS + " ids");
        }
        choose(value, this::inTransaction);
      }
      case "after" ->
          narrow(
              isBlock(value)
                  ? search.firstFrom(Long.parseLong(value))
                  : search.firstFrom(time(name, value)),
              Long.MAX_VALUE);
      case "before" -> {
        // As in Hyperion, block 0 is no bound.
        if (!value.equals("0")) {
          narrow(
              0,
              (isBlock(value)
                      ? search.firstFrom(Long.parseLong(value) + 1)
                      : search.firstFrom(time(name, value).plusNanos(1)))
                  - 1);
        }
      }
      case "block_num" ->
          narrow(
              search.firstFrom(bound(name, value, 0)),
              search.firstFrom(bound(name, value, 1) + 1) - 1);
      case "global_sequence" -> narrow(bound(name, value, 0), bound(name, value, 1));
      default -> applyField(name, value);
    }
  }

  private void applyField(String name, String value) {
    Function<Name, Term> term = NAMES.get(name);
    Matcher field = DATA_FIELD.matcher(name);
    if (term != null) {
      for (String part : value.trim().split(" +", -1)) {
        choose(part, each -> has(term.apply(name(name, each))));
      }
    } else if (field.matches() && !UNSUPPORTED.contains(name)) {
      if (field.group(1) != null) {
        required.add(has(Term.action(Name.of(field.group(1)))));
      }
      if (field.group(2).equals("memo")) {
        required.add(has(Term.field("memo", value)));
      } else {
        choose(value, each -> has(Term.field(field.group(2), each)));
      }
    } else if (name.contains(".") || UNSUPPORTED.contains(name)) {
      throw invalid(
          name,
          "this node cannot search by that; use accounts, names, top-level data fields, blocks and times");
    }
  }

  /** Any of the values, but none of those after a {@code !}. */
  private void choose(String values, Function<String, Query> queryOf) {
    var choices = new ArrayList<Query>();
    for (String value : values.split(",", -1)) {
      if (value.startsWith("!")) {
        excluded.add(queryOf.apply(value.substring(1)));
      } else if (!value.isEmpty()) {
        choices.add(queryOf.apply(value));
      }
    }
    if (!choices.isEmpty()) {
      required.add(new Query.AnyOf(choices));
    }
  }

  private static Query contractAndAction(String filter) {
    String[] parts = filter.split(":", -1);
    if (parts.length != 2) {
      throw invalid("filter", "give contract:action, with * for any");
    }
    var both = new ArrayList<Query>();
    if (!parts[0].matches("\\*?")) {
      both.add(has(Term.contract(name("filter", parts[0]))));
    }
    if (!parts[1].matches("\\*?")) {
      both.add(has(Term.action(name("filter", parts[1]))));
    }
    return new Query.AllOf(both, List.of());
  }

  private Query inTransaction(String id) {
    return new Query.Among(
        search.transaction(id).stream()
            .map(found -> found.group().sequence())
            .collect(Collectors.toCollection(TreeSet::new)));
  }

  private void narrow(long first, long last) {
    least = Math.max(least, first);
    greatest = Math.min(greatest, last);
  }

  private static Query has(Term term) {
    return new Query.Has(term);
  }

  private static Name name(String parameter, String text) {
    try {
      return Name.of(text);
    } catch (ChainException refusal) {
      throw invalid(parameter, refusal.detail());
    }
  }

  private static boolean isBlock(String bound) {
    return bound.matches("[0-9]{1,10}");
  }

  /** A date, or a date and a time, which is UTC unless it has an offset. */
  private static Instant time(String parameter, String text) {
    // A query's plus sign arrives as a space.
    String iso = text.replaceFirst("^(.{10}) ", "$1T").replace(' ', '+');
    try {
      return switch (DateTimeFormatter.ISO_DATE_TIME.parseBest(
          iso.contains("T") ? iso : iso + "T00:00", OffsetDateTime::from, LocalDateTime::from)) {
        case OffsetDateTime zoned -> zoned.toInstant();
        case TemporalAccessor local -> LocalDateTime.from(local).toInstant(ZoneOffset.UTC);
      };
    } catch (DateTimeParseException _) {
      throw invalid(parameter, "give a block number, or a time such as 2025-06-01T12:00:00Z");
    }
  }

  /** The first (0) or the last (1) of a range, which may be one number. */
  private static long bound(String parameter, String range, int which) {
    if (!range.matches("[0-9]{1,18}(-[0-9]{1,18})?")) {
      throw invalid(parameter, "give a number, or FIRST-LAST");
    }
    String[] bounds = range.split("-", -1);
    return Long.parseLong(bounds[Math.min(which, bounds.length - 1)]);
  }

  private long number(String parameter, long ifAbsent, long min, long max) {
    String text = given.getOrDefault(parameter, Long.toString(ifAbsent));
    long number = text.matches("[0-9]{1,18}") ? Long.parseLong(text) : -1;
    if (number < min || number > max) {
      throw invalid(
          parameter, "give a number from " + min + (max == Long.MAX_VALUE ? " up" : " to " + max));
    }
    return number;
  }

  private static ChainException invalid(String parameter, String remedy) {
    return ErrorCode.INVALID_HTTP_REQUEST.because(parameter + ": " + remedy);
  }
}
