package dev.nyala.statehistory.actions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.statehistory.actions.ActionFilter.Pattern;
import java.util.List;
import org.junit.jupiter.api.Test;

class ActionFilterTest {
  private static final List<Pattern> ALL = List.of(Pattern.ALL);
  private static final List<Pattern> SOME = List.of(Pattern.parse("spam::").orElseThrow());

  @Test
  void linksKeepNothingOnDiskThatWasToBeLeftOut() {
    assertThat(new ActionFilter(ALL, List.of()).suitsLinks(false)).isTrue();
    assertThat(new ActionFilter(ALL, SOME).suitsLinks(true)).isTrue();
    assertThat(new ActionFilter(ALL, SOME).suitsLinks(false)).isFalse();
    assertThat(new ActionFilter(SOME, List.of()).suitsLinks(true)).isFalse();
  }
}
