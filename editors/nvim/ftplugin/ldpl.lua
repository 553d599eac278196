require('ellkit.buffer').set_up('ldpl', { comments = ':#', iskeyword = '@,48-57,_,-,192-255' })
