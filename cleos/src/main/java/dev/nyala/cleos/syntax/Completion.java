package dev.nyala.cleos.syntax;

import static java.util.stream.Collectors.joining;

import java.util.StringJoiner;
import java.util.stream.Stream;

/** A completion script for bash and zsh. It holds the whole tree, so a key press starts no JVM. */
public final class Completion {
  private static final String SCRIPT =
      """
      # Sets `offered` to what may follow a command, and `valued` to its options that take a value.
      _cleos_describe() {
        case "$1" in
      @CASES@
          *) return 1 ;;
        esac
      }

      _cleos() {
        local command=cleos offered valued word skip=
        _cleos_describe cleos
        for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
          if [[ $word == [=:] ]]; then skip=1 # bash splits a value at these.
          elif [[ $skip ]]; then skip=
          elif [[ " $valued " == *" $word "* ]]; then skip=1
          elif _cleos_describe "$command $word"; then command="$command $word"
          fi
        done
        word=${COMP_WORDS[COMP_CWORD]}
        COMPREPLY=()
        [[ $skip ]] && return
        [[ $word == -* ]] || offered=${offered%%--help*}
        COMPREPLY=($(compgen -W "$offered" -- "$word"))
      }

      if [[ ${ZSH_VERSION-} ]]; then autoload -U +X bashcompinit && bashcompinit; fi
      complete -o default -F _cleos cleos\
      """;

  private Completion() {}

  public static String script(Command root) {
    return SCRIPT.replace("@CASES@", cases(root.name(), root).collect(joining("\n")));
  }

  private static Stream<String> cases(String path, Command command) {
    var offered = new StringJoiner(" ");
    var valued = new StringJoiner(" ");
    command.children().forEach(child -> offered.add(child.name()));
    offered.add("--help");
    for (Parameter option : command.options()) {
      option.names().forEach(offered::add);
      if (option.kind() == Parameter.Kind.VALUE || option.kind() == Parameter.Kind.VALUES) {
        option.names().forEach(valued::add);
      }
    }
    return Stream.concat(
        Stream.of("    '%s') offered='%s' valued='%s' ;;".formatted(path, offered, valued)),
        command.children().stream().flatMap(child -> cases(path + " " + child.name(), child)));
  }
}
