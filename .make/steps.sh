# The steps by which the Makefile installs packages in a folder. A recipe reads this file, and
# takes its steps in one shell, which holds the lock until it ends. Keep to POSIX sh and tools.
#
# The recipe sets `goals`, the targets that make was asked for. PYTHON... is a command.

NEWEST_MINOR=14  # the pins have wheels for Python 3.11 to 3.14

. .make/ours.sh

trap 'exit 130' INT

fail() {
  printf '%s\n' "$@" >&2
  exit 1
}

name_another() {
  fail "$1" "To use another Python, name it: make $goals PYTHON=python3.13"
}

# Run a command, and show its output only when it ends. So Ctrl-C shows no traceback.
run() {
  output=$("$@" 2>&1)
  status=$?
  [ -z "$output" ] || printf '%s\n' "$output" >&2
  return $status
}

# All that an install rests on: its place, its lists of packages, where its Python looks for
# them, and the processor. This fails if that Python was removed, or is now a newer version.
fingerprint() {
  printf '%s\n' "$place_and_lists"
  if [ -f "$folder/pyvenv.cfg" ]; then
    "$folder/bin/python" -I -c 'import os, pip; print(ascii(pip.__path__), os.uname().machine)'
  fi
}

is_up_to_date() {
  [ -f "$folder/ready" ] && now=$(fingerprint 2>/dev/null) && [ "$now" = "$(cat "$folder/ready")" ]
}

# Another tool, such as `uv sync`, may have removed a package or changed its version.
has_its_packages() {
  [ -f "$folder/pyvenv.cfg" ] || return 0
  [ -f "$folder/packages" ] || return 1
  while read -r record; do
    [ -d "$record" ] || return 1
  done <"$folder/packages"
}

stop_if_ready() {
  if is_up_to_date && has_its_packages; then
    exit 0
  fi
}

# refuse FOLDER
refuse() {
  cause="Make did not build $1, so it will not empty it. Nothing there was changed."
  remedy="To let make build its own, move $1 away or delete it."
  [ "$1" = .venv ] || fail "$cause" "$remedy"
  fail "$cause" "$remedy" "To use it as your own environment:" \
    "  source .venv/bin/activate" \
    "  pip install -e '.[lab,dev]'    (with uv: uv pip install -e '.[lab,dev]')" \
    "  make $goals ENV=active"
}

# check FOLDER LISTS...: end the recipe if the folder already has the packages in those lists,
# and fail if it is the reader's own.
check() {
  folder=$1
  shift
  lists=$*
  place_and_lists=$(pwd -P && cksum "$@") || exit 1
  stop_if_ready
  is_ours || refuse "$folder"
}

# need_version PYTHON...
need_version() {
  run "$@" -c 'import sys; sys.exit(sys.version_info < (3, 11))' ||
    name_another "This needs Python 3.11 or later, and $* is not."
}

# need_python PYTHON...: one that can build an environment.
need_python() {
  need_version "$@"
  for module in venv ensurepip ssl zlib pyexpat; do
    "$@" -c "import $module" 2>/dev/null ||
      name_another "$* lacks the module $module. (On Debian and Ubuntu, try installing python3-venv.)"
  done
}

# lock FOLDER PYTHON...: wait until no other make is installing in that folder.
lock() {
  folder=$1
  shift
  mkdir -p build/locks || exit 1
  exec 9>>"build/locks/${folder##*/}"
  "$@" .make/lock.py "$folder" <&9 || exit
}

mark_as_ours() {
  mkdir -p "$folder" && : >"$folder/$MARK" || exit 1
}

# begin PYTHON...: take the lock, and mark the folder as not ready.
begin() {
  lock "$folder" "$@"
  stop_if_ready  # the make that we waited for may have done the work
  mark_as_ours
  if [ -f "$folder/ready" ]; then
    echo "$folder is out of date: its packages, its Python or its place has changed."
    rm "$folder/ready" || exit 1
  fi
  echo "Installing the packages in $folder; this happens once, and may take a minute or two."
}

# The environment stays, and with it any package that the reader has added.
begin_repair() {
  lock "$folder" "$folder/bin/python"
  stop_if_ready
  echo "Putting back any package that $folder has lost, or has in another version."
}

# `venv --clear` removes the mark too, so it is left little to do: Ctrl-C in a long deletion would
# leave a folder that is not known as ours. bin stays, since the Python to build from may be there.
remove_packages() {
  rm -rf "$folder/lib" "$folder/share" || exit 1
}

explain_venv() {
  if [ -x "$folder/bin/python" ]; then
    "$folder/bin/python" -I -c '' 2>/dev/null ||
      name_another "This Python does not start from inside $folder."
    # venv hides why it could not install pip. Try again, and show the errors without traceback.
    "$folder/bin/python" -I -m ensurepip 2>&1 | grep -v -E '^( |Traceback|subprocess)' >&2
  elif [ -d "$folder" ] && ! ln -s . "$folder/link" 2>/dev/null; then
    fail "$folder needs symbolic links, and none can be made here." \
      "Move the clone to another disk, or use your own environment: see docs/installing.md."
  fi
  fail "$folder could not be created. The cause is above."
}

# pip_install ARGUMENTS... The reader's pip settings still say where the packages come from
# (an index, a proxy, certificates), but not where they go.
pip_install() {
  run env PIP_DRY_RUN=no "$folder/bin/python" -I -m pip --python '' install \
    --quiet --disable-pip-version-check \
    --no-user --target '' --root / --prefix "$PWD/$folder" "$@" && return
  failed="pip failed. The cause is above: often the network, or a full disk."
  "$folder/bin/python" -I -c "import sys; sys.exit(sys.version_info[1] > $NEWEST_MINOR)" ||
    name_another "$failed This Python is so new that a package may have no wheel for it."
  fail "$failed"
}

finish() {
  if [ -f "$folder/pyvenv.cfg" ]; then
    printf '%s\n' "$folder"/lib/python*/site-packages/*.dist-info >"$folder/packages"
  fi
  fingerprint >"$folder/ready"
}
