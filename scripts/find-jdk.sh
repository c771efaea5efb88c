# Sourced by the other scripts: sets JAVA_HOME to a JDK 25, whatever the machine's default is.

find_jdk() {
  on_path=$(command -v javac) && on_path=$(dirname "$(dirname "$(readlink -f "$on_path")")")
  for home in "$JAVA_HOME" "$on_path" /usr/lib/jvm/* /opt/java/* /opt/jdk* "$HOME"/.sdkman/candidates/java/* "$HOME"/.jdks/* \
    /Library/Java/JavaVirtualMachines/*/Contents/Home /opt/homebrew/opt/openjdk*/libexec/openjdk.jdk/Contents/Home; do
    if [ -x "$home/bin/javac" ] && grep -qs '^JAVA_VERSION="25' "$home/release"; then
      JAVA_HOME=$home
      return 0
    fi
  done
  return 1
}

if ! find_jdk; then
  echo "Nyala needs a JDK 25, and none was found. Install one (https://adoptium.net), or point JAVA_HOME at it." >&2
  exit 1
fi
export JAVA_HOME
