require('ellkit.buffer').set_up(4, { commentstring = '// %s', comments = 's1:/*,mb:*,ex:*/,://', iskeyword = '@,48-57,_,-,?,192-255' })
