require('ellkit.buffer').set_up('lcl', { comments = 's1:/*,mb:*,ex:*/,://', iskeyword = '@,48-57,_,-,?,192-255' })
