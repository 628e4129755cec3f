# Whether make made `folder`, and so may empty it. steps.sh reads this file.
#
# Make leaves a mark in each folder. Releases up to 0.4 did not, so their folders are known by the
# file `ready` or `ready-NUMBER`. One that they left half-built has neither, and counts as ours
# only if it was begun as they began it, and holds no package but those that they would install.

MARK=.made-by-make  # `npm install` would remove a file that is not hidden
EARLIER_PINS='argon2-cffi-bindings==26.2.0 nbconvert==7.18.0 turbohtml==1.16.5'  # up to 0.3

is_ours() {
  if [ -L "$folder" ] || [ -f "$folder" ]; then
    return 1
  fi
  for mark in "$folder/$MARK" "$folder/ready" "$folder"/ready-[0-9]*; do
    [ ! -f "$mark" ] || return 0
  done
  case $folder in
    */node_modules) is_half_built_by_npm ;;
    *) holds_no_file || is_half_built_by_pip ;;
  esac
}

holds_no_file() {
  [ ! -d "$folder" ] || [ -z "$(find "$folder" -type f)" ]
}

is_half_built_by_pip() {
  grep -q -s -e '^command = .* -m venv --clear /' "$folder/pyvenv.cfg" || return 1
  pins=$(cat $lists && printf '%s\n' $EARLIER_PINS)
  for record in "$folder"/lib/python*/site-packages/*-info; do
    [ -e "$record" ] || continue
    # The record of et-xmlfile==2.0.0 is et_xmlfile-2.0.0.dist-info.
    pin=$(basename "$record" .dist-info | sed 's/-/==/; s/_/./g')
    case $pin in
      pip==* | setuptools==*) ;;  # these come with the environment
      *) printf '%s\n' "$pins" | grep -q -i -E "^$pin( |\$)" || return 1 ;;
    esac
  done
}

# `npm ci` removes the mark as it starts, so this also serves for today's installs.
is_half_built_by_npm() {
  [ ! -e "$folder/.package-lock.json" ] || return 1  # npm writes this last
  for package in "$folder"/[!@]* "$folder"/@*/*; do
    [ -e "$package" ] || continue
    grep -q -F "\"node_modules/${package#"$folder"/}\"" $lists || return 1
  done
}
