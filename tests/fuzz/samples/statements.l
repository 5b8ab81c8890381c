%option caseless noyywrap
%x COMMENT
DIGIT [0-9]
%%
"/*"           BEGIN(COMMENT);
<COMMENT>"*/"  BEGIN(INITIAL);
<COMMENT>.|\n  ;
if             return IF;
else           { return ELSE; }
{DIGIT}{1,9}   { yylval.number = atoi(yytext); return NUMBER; }
[[:alpha:]_]+  return NAME;
[ \t\n]+       ;
.              return yytext[0];
%%
