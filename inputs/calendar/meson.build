project('calendar', 'c')

dates = static_library('dates', 'src/dates.c')
check = executable('check', 'test/check.c', link_with: dates, include_directories: 'src')
test('dates', check, protocol: 'tap')
