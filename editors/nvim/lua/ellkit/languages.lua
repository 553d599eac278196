-- The languages, by file type. Written by `make generate`.
return {
  ['l'] = { extensions = { 'l' }, indent = 4, comment = '' },
  ['l-xml'] = { extensions = {}, indent = 2, comment = '<!-- %s -->' },
  ['lcl'] = { extensions = { 'lcl' }, indent = 4, comment = '// %s' },
  ['ldpl'] = { extensions = { 'ldpl', 'lsc' }, indent = 4, comment = '# %s' },
  ['rlc'] = { extensions = { 'rlc' }, indent = 4, comment = ';; %s' },
}
