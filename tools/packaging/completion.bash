# Completes clang-relrepair's options from its own --help.

_clang_relrepair() {
  local word=${COMP_WORDS[COMP_CWORD]} option='' choices=''
  # Bash splits a word at its '='.
  if [[ $word == = ]]; then
    option=${COMP_WORDS[COMP_CWORD - 1]}
    word=''
  elif ((COMP_CWORD > 2)) && [[ ${COMP_WORDS[COMP_CWORD - 1]} == = ]]; then
    option=${COMP_WORDS[COMP_CWORD - 2]}
  fi
  case $option in
    --match) choices='exact lines tokens' ;;
    --min-confidence) choices='low high' ;;
    --engine) choices='schema rebuild' ;;
    --compiler) choices="none $(compgen -c -- "$word" | grep -E '^(cc|c\+\+|gcc|g\+\+|clang|clang\+\+)(-[0-9]+)?$')" ;;
    --edits) choices=$("$1" --list-edits | cut -d' ' -f1) ;;
    '') [[ $word != -* ]] ||
      choices=$("$1" --help | sed -n 's/^  \(--\{0,1\}[a-z-]*=\{0,1\}\).*/\1/p') ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
  [[ ${COMPREPLY[0]-} != *= ]] || compopt -o nospace 2>/dev/null || true
}

complete -o default -F _clang_relrepair clang-relrepair
