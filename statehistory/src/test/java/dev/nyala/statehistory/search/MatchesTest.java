package dev.nyala.statehistory.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chainbase.KeyRange;
import dev.nyala.protocol.Digest;
import dev.nyala.statehistory.feed.IndexStore;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MatchesTest {
  private static final int RUNS = 1;
  private static final int REVERSIBLE = 2;
  private static final int TERMS = 6;

  @TempDir Path folder;

  private final NavigableMap<Long, Set<Term>> model = new TreeMap<>();

  private IndexStore open() {
    return IndexStore.open(folder, 1, Digest.ZERO, "runs", "reversible");
  }

  private static Term term(int number) {
    return Term.field("field", "value " + number);
  }

  /** Each term is about three times as rare as the one before. */
  private void add(Postings postings, long sequence, Random random) {
    var terms = new HashSet<>(Set.of(Term.ANY));
    IntStream.range(0, TERMS)
        .filter(i -> random.nextDouble() < 0.9 / Math.pow(3, i))
        .forEach(i -> terms.add(term(i)));
    model.put(sequence, terms);
    terms.forEach(term -> postings.add(sequence, term));
    postings.add(sequence, Term.ANY);
    postings.add(sequence, Term.field("its own", String.valueOf(sequence)));
  }

  private Query query(Random random, int depth) {
    return switch (random.nextInt(depth == 0 ? 5 : 9)) {
      case 0 ->
          new Query.Among(
              model.keySet().stream()
                  .filter(_ -> random.nextInt(50) == 0)
                  .collect(Collectors.toCollection(TreeSet::new)));
      case 5, 6 -> new Query.AnyOf(queries(random, depth));
      case 7, 8 -> new Query.AllOf(queries(random, depth), queries(random, depth));
      default -> new Query.Has(term(random.nextInt(TERMS + 1)));
    };
  }

  private List<Query> queries(Random random, int depth) {
    return Stream.generate(() -> query(random, depth - 1)).limit(random.nextInt(3)).toList();
  }

  private boolean holds(Query query, long sequence) {
    return switch (query) {
      case Query.Has(Term term) -> model.get(sequence).contains(term);
      case Query.Among(var sequences) -> sequences.contains(sequence);
      case Query.AnyOf(var choices) -> choices.stream().anyMatch(each -> holds(each, sequence));
      case Query.AllOf(var required, var excluded) ->
          required.stream().allMatch(each -> holds(each, sequence))
              && excluded.stream().noneMatch(each -> holds(each, sequence));
    };
  }

  /** In pieces of little work, each a new walk, as a client with a cursor would. */
  private static List<Long> walk(
      IndexStore store, Query query, long least, long greatest, boolean ascending) {
    var found = new ArrayList<Long>();
    var matches = new Matches(store.changes(), RUNS, query, least, greatest, ascending);
    while (!matches.isAtEnd()) {
      long from = matches.resumesAt();
      matches =
          new Matches(
              store.changes(),
              RUNS,
              query,
              ascending ? from : least,
              ascending ? greatest : from,
              ascending);
      for (long next; (next = matches.next(2_000)) != Matches.NONE; ) {
        found.add(next);
      }
    }
    return found;
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void queriesFindWhatAScanDoesAfterForksAndReverts(long seed) {
    var random = new Random(seed);
    try (IndexStore store = open()) {
      var postings = new Postings(store, RUNS, REVERSIBLE);
      long next = 1;
      long firstReversible = 1;
      for (int round = 0; round < 60; round++) {
        for (int left = random.nextInt(150); left > 0; left--) {
          add(postings, next, random);
          next += random.nextInt(500) == 0 ? 1L << 33 : 1 + random.nextInt(3);
        }
        postings.flush(firstReversible);
        for (int forks = random.nextInt(3); forks > 0; forks--) {
          next = Math.max(firstReversible, next - random.nextInt(60));
          postings.removeFrom(next, firstReversible);
        }
        if (random.nextInt(10) == 0) {
          next = Math.max(1, firstReversible - random.nextInt(100));
          postings.removeFrom(next, firstReversible);
          firstReversible = next;
        }
        model.tailMap(next).clear();
        firstReversible = Math.max(firstReversible, next - random.nextInt(400));
      }

      for (Term term : List.of(Term.ANY, term(1), term(TERMS - 1), term(TERMS))) {
        long count = Postings.count(store.changes(), RUNS, term);
        assertThat(
                LongStream.range(0, count)
                    .mapToObj(i -> Postings.at(store.changes(), RUNS, term, i))
                    .toList())
            .isEqualTo(
                model.keySet().stream().filter(each -> model.get(each).contains(term)).toList());
      }
      List<Long> all = List.copyOf(model.keySet());
      assertThat(all).hasSizeGreaterThan(2 * Run.MAX_BYTES);
      for (int i = 0; i < 100; i++) {
        Query query = query(random, 3);
        long least = i % 2 == 0 ? 0 : all.get(random.nextInt(all.size() / 2));
        long greatest =
            i % 3 == 0 ? Long.MAX_VALUE : all.reversed().get(random.nextInt(all.size() / 2));
        List<Long> expected =
            model.subMap(least, true, greatest, true).keySet().stream()
                .filter(each -> holds(query, each))
                .toList();

        assertThat(walk(store, query, least, greatest, true)).isEqualTo(expected);
        assertThat(walk(store, query, least, greatest, false)).isEqualTo(expected.reversed());
      }
    }
  }

  @Test
  void theWorkGoesWithTheRarestTerm() {
    try (IndexStore store = open()) {
      var postings = new Postings(store, RUNS, REVERSIBLE);
      LongStream.rangeClosed(1, 100_000).forEach(i -> postings.add(i, term(0)));
      postings.add(77_777, term(1));
      postings.flush(Long.MAX_VALUE);
      var both =
          new Query.AllOf(List.of(new Query.Has(term(0)), new Query.Has(term(1))), List.of());

      assertThat(new Matches(store.changes(), RUNS, both, 0, Long.MAX_VALUE, true).next(1_000))
          .isEqualTo(77_777);
      assertThat(store.changes().firstKey(REVERSIBLE, KeyRange.ALL)).isNull();
    }
  }
}
