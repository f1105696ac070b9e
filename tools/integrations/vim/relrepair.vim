" :RelRepair [OPTIONS]   repairs the function around the cursor
" :RelRepair! [OPTIONS]  repairs the whole file
" The findings go to the quickfix list.

function! s:Repair(whole, ...) abort
  update
  let l:words = [get(g:, 'relrepair_program', 'clang-relrepair'), expand('%:p')]
  if !a:whole
    call add(l:words, '--function-at=' . line('.'))
  endif
  let l:command = join(map(l:words + a:000, 'shellescape(v:val)'))
  let l:lines = systemlist(l:command . ' >/dev/null')
  call setqflist([], ' ', {'title': 'clang-relrepair', 'lines': l:lines, 'efm':
        \ '%-G %.%#,%f:%l:%c: %trror: %m,%f:%l:%c: %tarning: %m,%f:%l:%c: %tote: %m'})
  checktime
  copen
endfunction

command! -bang -nargs=* RelRepair call s:Repair(<bang>0, <f-args>)
