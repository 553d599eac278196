require('ellkit.buffer').set_up(4, { commentstring = '# %s', comments = ':#', iskeyword = '@,48-57,_,-,192-255' })
